"""The norm that applies, and the verdict on a pair of bounds."""

from dataclasses import dataclass

from plugins.risk.assembly.inputs import AssemblyInput
from plugins.risk.assembly.outputs import Verdict
from plugins.sdk import Context, Message, one_in, text
from plugins.standards.ipo import CLASS_AND_FREQUENCY_DIFFER, ROUNDING, IpoClass, is_same_norm, norm_frequency

_NO_NORM = Message(
    "There is no verdict without ipo_class or norm_frequency.",
    "Zonder ipo_class of norm_frequency is er geen oordeel.",
)
_CLASS_OF_SECTIONS = text(
    "The polder has no norm, so the strictest class of its sections applies: {ipo_class}.",
    "De polder heeft geen norm, dus de strengste klasse van de dijkvakken geldt: {ipo_class}.",
)
_STRICTER_SECTIONS = text(
    "Some sections have a stricter class than the polder, so the verdict follows class {ipo_class}.",
    "Sommige dijkvakken hebben een strengere klasse dan de polder, dus het oordeel volgt klasse {ipo_class}.",
)


@dataclass(frozen=True)
class Norm:
    """The strictest norm in force. `polder_frequency` is the polder's own, leaving the sections' classes aside."""

    ipo_class: IpoClass | None
    frequency: float | None
    polder_frequency: float | None
    allowable_fraction: float

    def allowable(self) -> float | None:
        """Return the allowable flood probability of the polder, per year."""
        return self._allowable_at(self.frequency)

    def allowable_for_section(self, own_class: IpoClass | None) -> float | None:
        """Return what one section may have alone, per year: the stricter of its own class and the polder's norm."""
        frequency = _strictest(_frequency_of(own_class), self.polder_frequency)
        return self._allowable_at(frequency or self.frequency)

    def _allowable_at(self, frequency: float | None) -> float | None:
        if frequency is None:
            return None
        return self.allowable_fraction * frequency


def norm_of(given: AssemblyInput, context: Context) -> Norm:
    """Return the strictest of the polder's class, its norm frequency, and the classes of its sections."""
    of_polder = _strictest(_frequency_of(given.ipo_class), given.norm_frequency)
    stated = [given.ipo_class, *(section.ipo_class for section in given.sections)]
    ipo_class = min((name for name in stated if name), key=norm_frequency, default=None)
    frequency = _strictest(of_polder, _frequency_of(ipo_class))
    if frequency is None:
        context.warn(_NO_NORM)
    elif of_polder is None:
        context.warn(_CLASS_OF_SECTIONS, ipo_class=ipo_class)
    elif not is_same_norm(frequency, of_polder):
        context.warn(_STRICTER_SECTIONS, ipo_class=ipo_class)
    _warn_of_two_norms(given, context)
    if ipo_class and frequency and not is_same_norm(norm_frequency(ipo_class), frequency):
        # A stricter norm frequency governs, and that is no class.
        ipo_class = None
    return Norm(ipo_class, frequency, of_polder, given.allowable_fraction)


def verdict(lower: float | None, upper: float | None, gaps: int, allowable: float | None) -> Verdict:
    """Judge a lower and an upper bound against the allowable probability, all per year."""
    # Filling a gap can only raise the probability: what fails with gaps fails for good.
    if allowable is not None and (lower or 0.0) > allowable * ROUNDING:
        return "fails"
    if gaps:
        return "incomplete"
    if allowable is None:
        return "no_norm"
    if (upper or 0.0) <= allowable * ROUNDING:
        return "meets"
    return "undecided"


def _warn_of_two_norms(given: AssemblyInput, context: Context) -> None:
    if given.ipo_class is None or given.norm_frequency is None:
        return
    if not is_same_norm(norm_frequency(given.ipo_class), given.norm_frequency):
        context.warn(CLASS_AND_FREQUENCY_DIFFER, ipo_class=given.ipo_class, frequency=one_in(given.norm_frequency))


def _frequency_of(ipo_class: IpoClass | None) -> float | None:
    if ipo_class is None:
        return None
    return norm_frequency(ipo_class)


def _strictest(*frequencies: float | None) -> float | None:
    return min(filter(None, frequencies), default=None)
