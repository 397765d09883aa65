"""Read a scenario's files when it is stored, and fill in what their tags tell."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from assessments.common.documents import check_storable
from assessments.register.geometry import to_shapely
from assessments.register.models import Revision
from plugins.readers.grids.formats.tags import load_in
from plugins.readers.grids.simulation import SimulationFiles
from plugins.sdk import BadInput, text, validate

# The fields of a scenario that a file's tags may give. `breach` is its place, as [x, y] in RD.
_FROM_TAGS = ("name", "breach", "breach_name", "return_period", "load")
_LONGEST_LABEL = 200

_LOADS_DIFFER = text(
    "load is {stated}, but the file's tags say {tagged}. The stated load is used.",
    "load is {stated}, maar volgens de tags van het bestand is het {tagged}. De opgegeven belasting is gebruikt.",
)


@dataclass(frozen=True)
class Simulation:
    """`fields` has a value or None for each field that tags may give. `findings` are for the scenario's revision."""

    fields: dict[str, Any]
    findings: dict[str, Any]


def describe_simulation(
    layers: dict[str, Any],
    code: str,
    given: dict[str, Any],
    area: Revision,
    previous: Revision | None,
    warn: Callable[[str], None],
) -> Simulation:
    """Check the files of the scenario with this code, and complete the fields that were given for it.

    `layers` has its files frozen, so call this inside a workspace. What the user gave wins from the tags, but what an
    earlier file's tags gave does not.
    """
    stated = _stated_by_user(given, previous)
    summary = _inspect(layers, area, stated.get("breach"), warn)
    tagged = {name: summary.pop(name) for name in _FROM_TAGS}
    if tagged["load"] and "load" in stated and stated["load"] != tagged["load"]:
        warn(_LOADS_DIFFER.format(stated=stated["load"], tagged=tagged["load"]))

    defaults = {"load": load_in(given["name"] or "") or load_in(code) or "design", "name": code}
    filled = {}
    for name in _FROM_TAGS:
        if name not in stated:
            filled[name] = _shortened(tagged[name]) or given[name] or defaults.get(name)
    tags = summary.pop("metadata")
    return Simulation(fields=stated | filled, findings={"tags": tags, "simulation": summary, "filled": filled})


def _stated_by_user(given: dict[str, Any], previous: Revision | None) -> dict[str, Any]:
    """Return the given fields that tags may fill, less those that still have the value that the portal filled in."""
    filled_before = {}
    if previous is not None:
        filled_before = previous.findings.get("filled", {})
    return {name: given[name] for name in _FROM_TAGS if given[name] and given[name] != filled_before.get(name)}


def _inspect(
    layers: dict[str, Any], area: Revision, breach: list[float] | None, warn: Callable[[str], None]
) -> dict[str, Any]:
    """Read the files in full, and return the reader's summary as JSON."""
    try:
        files = validate(SimulationFiles, layers)
    except BadInput as error:
        raise error.within("layers") from None
    # Here, so that the web server loads neither Numba nor GDAL.
    from plugins.readers.grids.inspection import inspect_simulation

    boundary = to_shapely(area.geometry)
    if boundary is not None and boundary.area == 0:
        # An area that is drawn as a line or a point has no inside.
        boundary = None
    place: Any = None
    if breach:
        place = tuple(breach)
    summary = inspect_simulation(files, warn, area=boundary, breach=place).model_dump(mode="json")
    check_storable(summary, "layers")
    return summary


def _shortened(value: Any) -> Any:
    """Return a tag's value, cut to fit a label if it is text."""
    if isinstance(value, str):
        return value[:_LONGEST_LABEL].strip()
    return value
