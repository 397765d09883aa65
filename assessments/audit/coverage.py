"""Risks per neighbourhood as the portal shows them: what was not simulated has no value, and earns no "meets".

Release 1.0.0 stored such a neighbourhood with a LIR of 0. Its results stay as they are, so that is told afterwards.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import shapely
from django.db.models import Q

from assessments.register.geometry import to_shapely
from assessments.register.models import Kind, Neighbourhood, Revision
from assessments.runs.models import Edge, Result

PLUGIN = "individual_risk"
COUNT = "neighbourhoods_not_simulated"
FIELDS_READ = ("verdict", "max_lir", "meets_limit", "combined", "lir_limit")
"""What `without_false_values` needs of an output, beside the fields to show."""
_RISKS = ("lir", "pr", "total_lir", "mortality", "worst_case_mortality")
_CONSEQUENCES = ("fatalities", "fatalities_without_evacuation", "affected", "flooded_area_m2", "damage")
# The output keeps some risks of such rows as 0, for the programs that read them as numbers.
_WITHOUT_VALUE = ("not_simulated", "no_data", "water")
# All that release 1.0.0 recorded: the first eight codes, and the number of the others.
_OLD_WORDS = "Neighbourhoods that lie outside every simulation's grid count as dry: "
_OLD_WARNING = re.compile(re.escape(_OLD_WORDS) + r"(.*?)(?: and ([\d,]+) more)?\.", re.DOTALL)

WITH_GAPS = Q(output__has_key="verdict", output__verdict="incomplete") | (
    ~Q(output__has_key="verdict") & Q(output__warnings__icontains=_OLD_WORDS)
)
"""Selects the individual risks that leave some neighbourhoods out."""


def shown_output(result: Result) -> dict[str, Any]:
    """Return a result's output for pages, reports and exports, with None for what was not simulated."""
    if result.assessment.plugin == "consequences" and (rows := result.output.get("neighbourhoods")):
        return dict(result.output, neighbourhoods=[_shown_consequences(row) for row in rows])
    if result.assessment.plugin != PLUGIN:
        return dict(result.output)
    return without_false_values(result.pk, result.output_hash, result.output)


def _shown_consequences(row: dict[str, Any]) -> dict[str, Any]:
    if row.get("coverage") not in _WITHOUT_VALUE:
        return row
    # A delivered grid of damage may have values where the depth has none.
    return row | {name: row[name] or None for name in _CONSEQUENCES}


def without_false_values(result_id: int, output_hash: str, output: dict[str, Any]) -> dict[str, Any]:
    """Return a copy of an individual risk's output, or of some of its fields, with None for what is not known."""
    shown = dict(output)
    unrecorded: frozenset[str] = frozenset()
    if not output.get("verdict") and (count := unrecorded_count(result_id, output_hash)):
        unrecorded = _unrecorded_codes(result_id, output_hash)
        shown[COUNT] = count
        shown["meets_limit"] = _unless_met(output.get("meets_limit"))
        if combined := output.get("combined"):
            shown["combined"] = combined | {"meets_limit": _unless_met(combined["meets_limit"])}
    if rows := output.get("neighbourhoods"):
        shown["neighbourhoods"] = [_shown_row(row, unrecorded, output.get("lir_limit")) for row in rows]
    shown["verdict"] = output.get("verdict") or _verdict(shown)
    if shown["verdict"] == "incomplete":
        shown["meets_limit"] = None
    return shown


def _unless_met(meets_limit: bool | None) -> bool | None:
    """A failure stands whatever was left out."""
    return False if meets_limit is False else None


def _verdict(output: dict[str, Any]) -> str | None:
    """Return the verdict of a result that did not store one, on all its threats."""
    if output.get("max_lir") is None:
        return None
    meets_limit = (output.get("combined") or output).get("meets_limit")
    return {True: "meets", False: "fails", None: "incomplete"}[meets_limit]


def _shown_row(row: dict[str, Any], unrecorded: frozenset[str], limit: float | None) -> dict[str, Any]:
    if row["code"] in unrecorded:
        row = row | {"coverage": "not_simulated"}
    if row.get("coverage") not in _WITHOUT_VALUE:
        return row
    shown = row | dict.fromkeys(_RISKS)
    # Where other areas alone pass the limit, that is known whatever this area adds.
    if limit and (row["total_lir"] or 0) > limit:
        shown["total_lir"] = row["total_lir"]
    return shown


@lru_cache(maxsize=1024)
def _old_warning(result_id: int, output_hash: str) -> tuple[tuple[str, ...], int]:
    """Return the codes that a result of release 1.0.0 named as outside every grid, and how many it did not name."""
    stored = Result.objects.filter(pk=result_id, output_hash=output_hash).exclude(output__has_key="verdict")
    for warning in stored.values_list("output__warnings", flat=True).first() or ():
        if found := _OLD_WARNING.fullmatch(warning):
            return tuple(found[1].split(", ")), int((found[2] or "0").replace(",", ""))
    return (), 0


def unrecorded_count(result_id: int, output_hash: str) -> int:
    """Return how many neighbourhoods a result of release 1.0.0 took for dry since they lay outside every grid."""
    named, more = _old_warning(result_id, output_hash)
    return len(named) + more


@lru_cache(maxsize=64)
def _unrecorded_codes(result_id: int, output_hash: str) -> frozenset[str]:
    named, more = _old_warning(result_id, output_hash)
    if not more:
        return frozenset(named)
    output = Result.objects.values_list("output", flat=True).get(pk=result_id)
    dry = {row["code"] for row in output["neighbourhoods"] if not row["worst_case_mortality"]}
    return frozenset(named) | _outside_the_grids(result_id, dry, len(output["scenarios"]), len(named) + more)


def _outside_the_grids(result_id: int, dry: set[str], scenario_count: int, count: int) -> set[str]:
    """Return the `count` dry neighbourhoods that have least on the grids, or none if the register cannot tell."""
    edges = Edge.objects.filter(result=result_id)
    scenarios = Revision.objects.filter(pk__in=edges.values("revision"), kind=Kind.SCENARIO)
    grids = [one for one in scenarios.values_list("findings__simulation", flat=True) if one]
    if len(grids) != scenario_count:
        return set()
    sets = edges.filter(field="neighbourhoods", revision__kind=Kind.NEIGHBOURHOOD_SET).values("revision")
    rows = Neighbourhood.objects.filter(revision__in=sets).values_list("code", "geometry")
    centres = _around_cell_centres(grids)
    shapes = {code: to_shapely(geometry) for code, geometry in rows if code in dry}
    share = {code: centres.intersection(shape).area / shape.area for code, shape in shapes.items() if shape}
    return set(sorted(share, key=share.__getitem__)[:count])


def _around_cell_centres(grids: Iterable[dict[str, Any]]) -> shapely.Geometry:
    """A cell belongs to the neighbourhood that holds its centre, so the outer half cell of a grid reaches none."""
    return shapely.union_all(
        [shapely.box(*grid["bounds"]).buffer(-0.49 * grid["cell_size"], join_style="mitre") for grid in grids]
    )
