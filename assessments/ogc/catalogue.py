"""The collections: where their features come from, and each property's type."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from django.db.models import F, Q

from assessments.common.conditions import nearly_always
from assessments.register.drafts import section_length
from assessments.register.models import Kind, Neighbourhood
from assessments.standing import effective


@dataclass(frozen=True)
class Column:
    """`type` is that of JSON Schema. `output` names the field of a result that it shows, if any."""

    name: str
    type: str
    description: str
    read: Callable[[Any], Any]
    output: str = ""


@dataclass(frozen=True)
class Computed:
    """Properties from a plugin's current result: of the feature itself, or of its area's output list `rows`."""

    plugin: str
    columns: tuple[Column, ...]
    rows: str = ""

    @property
    def standing(self) -> tuple[Column, ...]:
        """A number is never shown without the result that it comes from."""
        return (
            Column(f"{self.plugin}_result", "integer", "The id of the result.", lambda result: result["pk"]),
            Column(f"{self.plugin}_status", "string", "Where its review stands.", lambda result: result["status"]),
            Column(f"{self.plugin}_stale", "boolean", "It is out of date.", lambda r: r["stale_reason"] is not None),
        )


@dataclass(frozen=True)
class Collection:
    """Its features are the revisions of the kind that count, or the rows of the neighbourhood sets that do."""

    name: str
    title: str
    description: str
    kind: Kind
    columns: tuple[Column, ...]
    computed: tuple[Computed, ...]

    @property
    def all_columns(self) -> list[Column]:
        return [*self.columns, *(column for part in self.computed for column in (*part.columns, *part.standing))]

    def features(self, viewer: Any, moment: Any = None, area: int | None = None) -> Any:
        """A queryset whose rows have `feature_id`, `area_id`, `code` and `geometry`."""
        current = effective.revisions(viewer, moment).of_kind(self.kind)
        in_area = "record" if self.kind == Kind.AREA else "standing__area_id"
        current = current if area is None else current.filter(**{in_area: area})
        if self.kind == Kind.NEIGHBOURHOOD_SET:
            is_current = Q(revision__in=current.values("pk"))
            if area is None:
                # A page is then read in the order of the ids, and not sorted out of all neighbourhoods.
                is_current = nearly_always(is_current)
            rows = Neighbourhood.objects.filter(is_current)
            return rows.annotate(feature_id=F("pk"), area_id=F("revision__record__area"))
        current = current.with_status(moment).select_related("organisation")
        return current.annotate(feature_id=F("standing__record_id"), area_id=F(in_area), code=F("record__code"))


def _own(name: str, type_: str, description: str, attribute: str = "") -> Column:
    return Column(name, type_, description, attrgetter(attribute or name))


def _stored(name: str, type_: str, description: str, field: str = "") -> Column:
    return Column(name, type_, description, lambda revision: revision.data.get(field or name))


def _output(name: str, type_: str, description: str, field: str = "") -> Column:
    return Column(name, type_, description, lambda values: values.get(field or name), field or name)


_NAMED = (_own("code", "string", "Its code."), _own("name", "string", "Its name."))
_AREA = _own("area", "integer", "The id of its area.", "area_id")
_RECORD = (
    *_NAMED,
    _own("organisation", "string", "The code of its owner.", "organisation.code"),
    _own("revision", "integer", "The number of this revision.", "number"),
    _own("status", "string", "Where the review of this revision stands."),
)
_IPO_CLASS = _stored("ipo_class", "string", "IPO class, from I to V.")
_JUDGED = (
    _output("verdict", "string", "One of meets, undecided, fails, incomplete and no_norm."),
    _output("allowable_probability", "number", "What the verdict holds it against, per year."),
    _output("gaps", "integer", "The number of mechanism results that are missing."),
)

_AREAS = Collection(
    "areas",
    "Areas",
    "Dike rings, parts of them and polders, with their flood probability and highest local individual risk.",
    Kind.AREA,
    (
        *_RECORD,
        _stored("kind", "string", "One of dike_ring, dike_ring_part and polder."),
        _IPO_CLASS,
        _stored("norm_frequency", "number", "Per year."),
        _stored("stated_flood_probability", "number", "As it stands in the register, per year.", "flood_probability"),
    ),
    (
        Computed(
            "assembly",
            (_output("flood_probability", "number", "Assembled, per year; empty while there are gaps."), *_JUDGED),
        ),
        Computed(
            "individual_risk",
            (
                _output("max_lir", "number", "The highest local individual risk, per year."),
                _output("meets_limit", "boolean", "No neighbourhood is above the limit; empty if some are unknown."),
                _output("lir_verdict", "string", "One of meets, fails and incomplete, with other threats.", "verdict"),
                _output("neighbourhoods_not_simulated", "integer", "Outside every grid; empty if none."),
                _output("neighbourhoods_without_data", "integer", "Outside every model; empty if none."),
                _output("expected_fatalities", "number", "Given a flood."),
            ),
        ),
    ),
)
_SECTIONS = Collection(
    "sections",
    "Levee sections",
    "Stretches of levee, with their verdicts from the assembly of their area.",
    Kind.SECTION,
    (
        *_RECORD,
        _AREA,
        Column("length_m", "number", "In metres.", lambda section: section_length(section.data, section.geometry)),
        _IPO_CLASS,
    ),
    (
        Computed(
            "assembly",
            (
                _output("probability", "number", "Of failure, per year. Gaps are not in it."),
                _output("share", "number", "Its fraction of the area's flood probability."),
                _output("governing_mechanism", "string", "The mechanism that adds most."),
                *_JUDGED,
            ),
            rows="sections",
        ),
    ),
)
_BREACHES = Collection(
    "breaches",
    "Breaches",
    "One point for each flood scenario, with its consequences.",
    Kind.SCENARIO,
    (
        *_RECORD,
        _AREA,
        _stored("breach_name", "string", "The name of the place."),
        _stored("load", "string", "One of design, above_design and below_design."),
        _stored("return_period", "number", "In years."),
    ),
    (
        Computed(
            "consequences",
            (
                _output("fatalities", "number", "Given this flood."),
                _output("affected", "number", "People in the flooded area."),
                _output("flooded_area_m2", "number", "In square metres."),
                _output("damage", "number", "In the unit of the result."),
            ),
        ),
    ),
)
_NEIGHBOURHOODS = Collection(
    "neighbourhoods",
    "Neighbourhoods",
    "The neighbourhoods of each area, with their local individual risk (LIR).",
    Kind.NEIGHBOURHOOD_SET,
    (*_NAMED, _AREA, _own("inhabitants", "number", "The number of inhabitants.")),
    (
        Computed(
            "individual_risk",
            (
                _output("lir", "number", "Local individual risk, per year; empty for water and where not simulated."),
                _output("pr", "number", "The same without evacuation, per year."),
                _output("total_lir", "number", "With the threat from other areas, per year."),
                _output("mortality", "number", "Given a flood."),
                _output("governing_scenario", "string", "The scenario that adds most."),
                _output("deep_part_lir", "number", "In a deep part that the median hides, per year."),
                _output("coverage", "string", "Such as simulated, not_simulated, no_data or water."),
            ),
            rows="neighbourhoods",
        ),
    ),
)
COLLECTIONS = {collection.name: collection for collection in (_AREAS, _SECTIONS, _BREACHES, _NEIGHBOURHOODS)}
