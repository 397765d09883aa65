"""The four layers that a GIS gets. They are built for particular plugins, and so may name those and their fields."""

# English only: this module describes the layers' properties, as the API's reference does.

from assessments.ogc.catalogue import Collection, Column, Computed, attribute, output, registered
from assessments.register.drafts import section_length
from assessments.register.models import Kind
from plugins.sdk import Message

_NAMED = (attribute("code", "string", "Its code."), attribute("name", "string", "Its name."))
_AREA = attribute("area", "integer", "The id of its area.", "area_id")
_RECORD = (
    *_NAMED,
    attribute("organisation", "string", "The code of its owner.", "organisation.code"),
    attribute("revision", "integer", "The number of this revision.", "number"),
    attribute("status", "string", "Where the review of this revision stands."),
)
_IPO_CLASS = registered("ipo_class", "string", "IPO class, from I to V.")
_JUDGED = (
    output("verdict", "string", "One of meets, undecided, fails, incomplete and no_norm."),
    output("allowable_probability", "number", "What the verdict holds it against, per year."),
    output("gaps", "integer", "The number of mechanism results that are missing."),
)

_AREAS = Collection(
    "areas",
    Message("Areas", "Gebieden"),
    Message(
        "Dike rings, parts of them and polders, with their flood probability and highest local individual risk.",
        "Dijkringen, dijkringdelen en polders, met hun overstromingskans en hoogste lokaal individueel risico.",
    ),
    Kind.AREA,
    (
        *_RECORD,
        registered("kind", "string", "One of dike_ring, dike_ring_part and polder."),
        _IPO_CLASS,
        registered("norm_frequency", "number", "Per year."),
        registered(
            "stated_flood_probability", "number", "As it stands in the register, per year.", "flood_probability"
        ),
    ),
    (
        Computed(
            "assembly",
            (output("flood_probability", "number", "Assembled, per year; empty while there are gaps."), *_JUDGED),
        ),
        Computed(
            "individual_risk",
            (
                output("max_lir", "number", "The highest local individual risk, per year."),
                output("meets_limit", "boolean", "No neighbourhood is above the limit; empty if some are unknown."),
                output("lir_verdict", "string", "One of meets, fails and incomplete, with other threats.", "verdict"),
                output("neighbourhoods_not_simulated", "integer", "Outside every grid; empty if none."),
                output("neighbourhoods_without_data", "integer", "Outside every model; empty if none."),
                output("expected_fatalities", "number", "Given a flood."),
            ),
        ),
    ),
)
_SECTIONS = Collection(
    "sections",
    Message("Levee sections", "Dijkvakken"),
    Message(
        "Stretches of levee, with their verdicts from the assembly of their area.",
        "Delen van een kering, met hun oordeel uit de assemblage van hun gebied.",
    ),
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
                output("probability", "number", "Of failure, per year. Gaps are not in it."),
                output("share", "number", "Its fraction of the area's flood probability."),
                output("governing_mechanism", "string", "The mechanism that adds most."),
                *_JUDGED,
            ),
            rows="sections",
        ),
    ),
)
_BREACHES = Collection(
    "breaches",
    Message("Breaches", "Bressen"),
    Message(
        "One point for each flood scenario, with its consequences.",
        "Eén punt voor elk overstromingsscenario, met de gevolgen ervan.",
    ),
    Kind.SCENARIO,
    (
        *_RECORD,
        _AREA,
        registered("breach_name", "string", "The name of the place."),
        registered("load", "string", "One of design, above_design and below_design."),
        registered("return_period", "number", "In years."),
    ),
    (
        Computed(
            "consequences",
            (
                output("fatalities", "number", "Given this flood."),
                output("affected", "number", "People in the flooded area."),
                output("flooded_area_m2", "number", "In square metres."),
                output("damage", "number", "In the unit of the result."),
            ),
        ),
    ),
)
_NEIGHBOURHOODS = Collection(
    "neighbourhoods",
    Message("Neighbourhoods", "Buurten"),
    Message(
        "The neighbourhoods of each area, with their local individual risk (LIR).",
        "De buurten van elk gebied, met hun lokaal individueel risico (LIR).",
    ),
    Kind.NEIGHBOURHOOD_SET,
    (*_NAMED, _AREA, attribute("inhabitants", "number", "The number of inhabitants.")),
    (
        Computed(
            "individual_risk",
            (
                output("lir", "number", "Local individual risk, per year; empty for water and where not simulated."),
                output("pr", "number", "The same without evacuation, per year."),
                output("total_lir", "number", "With the threat from other areas, per year."),
                output("mortality", "number", "Given a flood."),
                output("governing_scenario", "string", "The scenario that adds most."),
                output("deep_part_lir", "number", "In a deep part that the median hides, per year."),
                output("coverage", "string", "Such as simulated, not_simulated, no_data or water."),
            ),
            rows="neighbourhoods",
        ),
    ),
)
COLLECTIONS = {collection.name: collection for collection in (_AREAS, _SECTIONS, _BREACHES, _NEIGHBOURHOODS)}
