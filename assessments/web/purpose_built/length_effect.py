"""The length effect for the map, which shows too many sections at once to assemble them."""

from dataclasses import dataclass

from django.contrib.gis.db.models.functions import Length

from assessments.register.models import RevisionQuerySet
from assessments.reports.schemas import JsonObject
from plugins.risk.assembly.combination import element_count, with_length_effect
from plugins.standards.mechanisms import ELEMENT_LENGTH_M, mechanism_name

# The outputs with which a result can overrule its plugin's declaration.
OUTPUTS = ("mechanism", "element_length_m", "whole_section")


@dataclass(frozen=True)
class SectionLength:
    """A section's length in m. `negligible` is the part that cannot fail, by mechanism."""

    whole: float
    negligible: dict[str, float]


def lengths_of(sections: RevisionQuerySet) -> dict[int, SectionLength]:
    """Return the stated length of each of these revisions, or else that of its line, by record id."""
    rows = sections.values_list("record", "data__length_m", Length("geometry"), "data__negligible_length_m")
    lengths = {}
    for record_id, stated, drawn, negligible in rows:
        if whole := stated or (drawn and drawn.m):
            lengths[record_id] = SectionLength(whole, negligible or {})
    return lengths


def of_whole_section(probability: float, plugin: JsonObject, output: JsonObject, length: SectionLength) -> float:
    """Scale a cross-section's probability to its section. `output` holds the result's own `OUTPUTS`."""
    mechanism = mechanism_name(output.get("mechanism") or plugin["name"])
    element_length = output.get("element_length_m") or plugin["element_length_m"] or ELEMENT_LENGTH_M.get(mechanism)
    if output.get("whole_section") or not element_length:
        return probability
    at_risk = length.whole - length.negligible.get(mechanism, 0.0)
    return with_length_effect(probability, element_count(at_risk, element_length))
