"""Repairing invalid geometry, and telling the user what was wrong with it."""

import numpy as np
import shapely
from numpy.typing import NDArray

from plugins.readers.core import places
from plugins.readers.core.problems import Problems, Warn, some
from plugins.sdk import Message

# GEOS names the fault in English.
_FAULTS = (
    Message("self-intersection", "de vorm snijdt zichzelf"),
    Message("ring self-intersection", "een ring snijdt zichzelf"),
    Message("hole lies outside shell", "een gat ligt buiten de omtrek"),
    Message("holes are nested", "een gat ligt in een ander gat"),
    Message("interior is disconnected", "het vlak valt in delen uiteen"),
    Message("nested shells", "een vlak ligt in een ander vlak"),
    Message("duplicate rings", "een ring staat er dubbel in"),
    Message("too few points in geometry component", "een onderdeel heeft te weinig punten"),
    Message("invalid coordinate", "een coördinaat is ongeldig"),
    Message("ring is not closed", "een ring is niet gesloten"),
)
_FAULT_BY_NAME = {fault.en: fault for fault in _FAULTS}


def repaired(geometries: NDArray[np.object_], place: str, warn: Warn) -> NDArray[np.object_]:
    """Return valid geometries, with None for empty ones.

    Each repair is reported, and one that leaves nothing of the geometry is refused.
    """
    geometries = np.where(shapely.is_empty(geometries), None, geometries)  # type: ignore[call-overload]
    is_invalid = ~shapely.is_valid(geometries) & ~shapely.is_missing(geometries)
    problems = Problems()
    repairs = []
    for index in np.flatnonzero(is_invalid).tolist():
        number = index + 1
        fault = describe_fault(geometries[index])
        geometries[index] = shapely.make_valid(geometries[index], method="structure", keep_collapsed=False)
        if geometries[index].is_empty:
            message = Message(
                "the geometry has no extent ({fault}); draw it again",
                "de geometrie heeft geen omvang ({fault}); teken die opnieuw",
                fault=fault,
            )
            problems.add(places.in_feature(place, number), message)
        repairs.append(Message("feature {number} ({fault})", "object {number} ({fault})", number=number, fault=fault))
    problems.refuse_if_any()
    if repairs:
        warn(
            Message(
                "{place}: invalid geometry was repaired in {features}. Check the shape.",
                "{place}: ongeldige geometrie is hersteld in {features}. Controleer de vorm.",
                place=place,
                features=some(repairs, 5),
            )
        )
    return geometries


def describe_fault(geometry: shapely.Geometry) -> str:
    """Return what is wrong and where, from a reason such as "Self-intersection[150050 450050]"."""
    reason = str(shapely.is_valid_reason(geometry))
    name, _, point = reason.lower().rstrip("]").partition("[")
    fault = _FAULT_BY_NAME.get(name, name)
    if not point:
        return fault
    position = Message.verbatim(point, point.replace(".", ","))
    return Message("{fault} at RD {position}", "{fault} bij RD {position}", fault=fault, position=position)
