"""Read a scenario's files when it is stored, and fill in what their tags tell."""

from typing import TYPE_CHECKING, Any

from shapely import Point

from assessments.common.documents import check_storable
from assessments.register.geometry import to_shapely
from assessments.register.models import Revision
from plugins.readers.grids.formats.tags import load_in
from plugins.readers.grids.simulation import SimulationFiles
from plugins.sdk import BadInput, validate

if TYPE_CHECKING:
    from assessments.register.drafts import Draft

_FROM_TAGS = ("name", "breach", "breach_name", "return_period", "load")


def describe_simulation(draft: "Draft", layers: dict[str, Any], area: Revision, previous: Revision | None) -> None:
    """`layers` has its files frozen. Call this inside a workspace.

    What the user gave wins from the tags, but what an earlier file's tags gave does not.
    """
    # Here, so that the web server loads neither Numba nor GDAL.
    from plugins.readers.grids.inspection import inspect_simulation

    try:
        files = validate(SimulationFiles, layers)
    except BadInput as error:
        raise error.within("layers") from None
    point = list(draft.geometry.coords[0]) if draft.geometry is not None else None
    given = {**draft.data, "name": draft.name, "breach": point}
    filled_before = previous.findings.get("filled", {}) if previous else {}
    stated = {name: given[name] for name in _FROM_TAGS if given[name] and given[name] != filled_before.get(name)}

    boundary = to_shapely(area.geometry)
    summary = inspect_simulation(
        files,
        draft.warn,
        area=boundary if boundary is not None and boundary.area > 0 else None,
        breach=tuple(stated["breach"]) if "breach" in stated else None,
    ).model_dump(mode="json")
    check_storable(summary, "layers")
    told = {name: summary.pop(name) for name in _FROM_TAGS}
    if told["load"] and stated.get("load", told["load"]) != told["load"]:
        draft.warn(f"load is {stated['load']}, but the file's tags say {told['load']}. The stated load is used.")

    fallback = {"load": load_in(draft.name or "") or load_in(draft.code) or "design", "name": draft.code}
    filled = {name: _short(told[name]) or given[name] or fallback.get(name) for name in told if name not in stated}
    draft.findings |= {"tags": summary.pop("metadata"), "simulation": summary, "filled": filled}
    values = {**stated, **filled}
    breach = values.pop("breach")
    draft.name, draft.geometry = values.pop("name"), Point(breach) if breach else None
    draft.data |= values


def _short(value: Any) -> Any:
    return value[:200].strip() if isinstance(value, str) else value
