"""The norm that applies, and the verdict on a pair of bounds."""

from dataclasses import dataclass

from plugins.risk.assembly.inputs import AssemblyInput, IpoClass
from plugins.risk.assembly.outputs import Verdict
from plugins.sdk import Context, one_in

IPO_FREQUENCY: dict[IpoClass, float] = {"I": 1 / 10, "II": 1 / 30, "III": 1 / 100, "IV": 1 / 300, "V": 1 / 1000}
ROUNDING = 1 + 1e-9  # a probability of exactly the norm meets it


@dataclass(frozen=True)
class Norm:
    ipo_class: IpoClass | None
    frequency: float | None
    fraction: float

    def allowable(self, own_class: IpoClass | None = None) -> float | None:
        frequency = IPO_FREQUENCY[own_class] if own_class else self.frequency
        return frequency and self.fraction * frequency


def norm_of(given: AssemblyInput, context: Context) -> Norm:
    ipo_class = given.ipo_class
    of_sections = [section.ipo_class for section in given.sections if section.ipo_class]
    if not ipo_class and not given.norm_frequency:
        if of_sections:
            ipo_class = min(of_sections, key=IPO_FREQUENCY.__getitem__)
            context.warn(f"The polder has no norm, so the strictest class of its sections applies: {ipo_class}.")
        else:
            context.warn("There is no verdict without ipo_class or norm_frequency.")
    frequency = IPO_FREQUENCY[ipo_class] if ipo_class else given.norm_frequency
    if frequency and any(IPO_FREQUENCY[own] < frequency / ROUNDING for own in of_sections):
        context.warn("Some sections have a stricter class than the polder. Only their own verdicts follow it.")
    if frequency and given.norm_frequency and abs(given.norm_frequency / frequency - 1) > 0.01:
        context.warn(
            f"The verdict follows IPO class {ipo_class} ({one_in(frequency)}), not the norm frequency of "
            f"{one_in(given.norm_frequency)}. Set ipo_class to null to use that."
        )
    return Norm(ipo_class, frequency, given.allowable_fraction)


def verdict(lower: float | None, upper: float | None, gaps: int, allowable: float | None) -> Verdict:
    """Filling a gap can only raise the probability: what fails with gaps fails for good."""
    if allowable is not None and (lower or 0.0) > allowable * ROUNDING:
        return "fails"
    if gaps:
        return "incomplete"
    if allowable is None:
        return "no_norm"
    return "meets" if (upper or 0.0) <= allowable * ROUNDING else "undecided"
