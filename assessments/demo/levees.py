"""Invented sections around the invented polder, and the worked polder of the 2024 regional source."""

# English only: this module writes what the demo's users would type, which is stored as it is.

from itertools import pairwise
from typing import Any, NamedTuple

from shapely import LineString

from assessments.demo import landscape, polder
from assessments.demo.stage import Stage
from assessments.register.models import Kind, Record
from assessments.runs import batches
from assessments.runs.examples import example_parameters
from assessments.runs.models import Job
from plugins.risk.assembly.worked_polder import RESULTS
from plugins.sdk import registry

WORKED_POLDER = "worked-polder"


class InventedSection(NamedTuple):
    crest_level: float
    """In m NAP."""
    inner_slope: float
    """Horizontal metres per metre of height."""
    seepage_length: float
    """In m."""
    load_group: str


# Going round the polder.
SECTIONS = [
    InventedSection(0.25, 5.5, 46, "south"),
    InventedSection(0.20, 5.0, 42, "south"),
    InventedSection(0.10, 4.5, 34, "east"),
    InventedSection(0.20, 5.0, 40, "east"),
    InventedSection(0.30, 6.0, 48, "north"),
    InventedSection(0.25, 5.5, 44, "north"),
    InventedSection(0.15, 5.0, 38, "west"),
    InventedSection(0.30, 6.0, 50, "west"),
]
# The levels of the canal's bed and of the polder, in m NAP.
_BED = -2.2
_POLDER = -2.4
_SURVIVED = {"survived_level": -0.25, "survived_on": "1998-10-28", "survived_evidence": "An invented gauge record."}


def _example_without(plugin: str, *names: str) -> dict[str, Any]:
    """Return the plugin's invented example, less what the section itself holds."""
    return {name: value for name, value in registry.get(plugin).example_input().items() if name not in names}


def _inputs(section: InventedSection) -> dict[str, Any]:
    """Return a section's inputs for each mechanism. x is in metres from the middle of the crest, landward."""
    crest = section.crest_level
    seepage_length = section.seepage_length
    toe = round(1.5 + section.inner_slope * (crest - _POLDER), 2)

    overtopping = _example_without("overtopping", "water_levels")
    overtopping["profile"] = [[0, -2.4], [3 * (crest + 2.4), crest]]

    stability = _example_without("macrostability", "surface_line", "ipo_class", "water_levels")
    stability["phreatic_line"] = [[-1.5, -0.4], [1.5, -0.7], [toe, -2.5], [35, -2.7]]

    piping = _example_without("piping", "water_levels", "design_level")
    piping["seepage_length"] = {"distribution": "lognormal", "mean": seepage_length, "sd": seepage_length / 10}
    piping["design_level"] = -0.2

    screening = {
        "design_level": {"return_period": 100, "level": -0.24},
        "decimation_height": 0.08,
        "freeboard": 0.3,
        "crest_width": 1.5,
        "inner_slope": 4.75,
        "seepage_length": 36,
        "available_seepage_length": seepage_length,
    }
    return {
        "surface": [[-15, _BED], [-6, _BED], [-1.5, crest], [1.5, crest], [toe, _POLDER], [35, _POLDER]],
        "water_levels": {"distribution": "gumbel", "location": -0.4, "scale": 0.035},
        "overtopping": overtopping,
        "macrostability": stability,
        "piping": piping,
        "profile_screening": screening,
    }


def load(stage: Stage) -> None:
    """Register a section along each side of the invented polder."""
    lines = pairwise([*landscape.CORNERS, landscape.CORNERS[0]])
    rows = []
    for number, (line, section) in enumerate(zip(lines, SECTIONS, strict=True), start=1):
        inputs = _inputs(section)
        if number == 3:
            inputs["piping"] |= _SURVIVED
        fields = {
            "name": f"Invented section {number}",
            "ipo_class": "IV",
            "load_group": section.load_group,
            "inputs": inputs,
        }
        rows.append((f"K{number}", fields, LineString(line)))
    stage.store(Kind.SECTION, rows, stage.area(polder.CODE))


def _from_elsewhere(stage: Stage, section: Record, plugin: str, name: str, **changes: Any) -> Job:
    """Add a result that was computed outside the portal, from the plugin's example with these changes."""
    parameters = example_parameters(stage.waterboard, registry.get(plugin)) | changes
    return stage.assess(stage.waterboard, plugin, section, name=name, parameters=parameters)


def assess(stage: Stage) -> None:
    """Run every mechanism on the sections, and have their assembly approved."""
    area = stage.area(polder.CODE)
    sections = list(area.members.filter(kind=Kind.SECTION).order_by("code"))
    curve = [{"level": level, "beta": beta} for level, beta in [(-0.6, 5.2), (-0.4, 4.9), (-0.2, 4.4), (0.1, 2.9)]]
    jobs = [
        _from_elsewhere(stage, sections[4], "fragility", "An invented fragility curve", curve=curve),
        _from_elsewhere(stage, sections[7], "external_probability", "An invented report", probability="1/2000000"),
        *batches.assess_area(stage.waterboard, area).jobs.all(),
    ]
    results = stage.results_of(jobs)
    [assembly] = stage.results_of([stage.assess(stage.waterboard, "assembly", area, name="Invented polder, levees")])
    stage.approve(assembly)
    # The screenings are left for the province to review.
    for result in results:
        stage.submit(result)


def assess_worked_polder(stage: Stage) -> None:
    """Register the worked polder, and have the assembly of its published probabilities approved."""
    fields = {
        "name": "Worked polder (2024)",
        "description": "The worked example of Veiligheidsbenadering regionale keringen (2024), from its published "
        "probability per section. The source gives no place.",
        "ipo_class": "III",
    }
    area = stage.store(Kind.AREA, [(WORKED_POLDER, fields, None)])[0].record
    job = stage.assess(stage.waterboard, "assembly", area, name=fields["name"], parameters={"results": RESULTS})
    stage.approve(*stage.results_of([job]))
