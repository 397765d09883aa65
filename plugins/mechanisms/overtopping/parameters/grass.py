"""The critical discharge of a grass cover, which falls as the waves grow."""

import math
from dataclasses import dataclass, replace
from typing import Self

from plugins.mechanisms.overtopping.inputs import Grass, Sod
from plugins.mechanisms.overtopping.loads import WaveClass
from plugins.sdk import Context, Lognormal, Message, text

# Mean and standard deviation in l/s/m: WBI 2017, as Toolbox Continu Inzicht gives them.
_CRITICAL_DISCHARGE = {
    "closed": {"below_1_m": (225, 250), "1_to_2_m": (100, 120), "above_2_m": (70, 80)},
    "open": {"below_1_m": (100, 120), "1_to_2_m": (70, 80), "above_2_m": (40, 50)},
}
# In m. A class holds for waves that are lower than this.
_WAVE_LIMIT: dict[WaveClass, float] = {"below_1_m": 1.0, "1_to_2_m": 2.0, "above_2_m": math.inf}

_WAVES_ABOVE_CLASS = text(
    "The waves at the design load are {height:.2f} m high; raise grass.wave_class.",
    "De golven bij de ontwerpbelasting zijn {height:.2f} m hoog; verhoog grass.wave_class.",
)
_UNKNOWN_WAVES = Message(
    "The input does not tell how high the waves are, so the grass has the strength for waves above 2 m. "
    "Give grass.wave_class if they are lower.",
    "Uit de invoer blijkt niet hoe hoog de golven zijn, dus het gras heeft de sterkte voor golven boven 2 m. "
    "Geef grass.wave_class als ze lager zijn.",
)


@dataclass(frozen=True)
class GrassCover:
    """A sod in a class of wave height. `follows_waves` says that the input leaves the class to the waves."""

    sod: Sod
    wave_class: WaveClass
    follows_waves: bool

    @property
    def critical_discharge(self) -> Lognormal:
        """The discharge at which the cover fails, in l/s/m."""
        mean, sd = _CRITICAL_DISCHARGE[self.sod][self.wave_class]
        return Lognormal(mean=mean, sd=sd)

    def holds_for(self, wave_height: float) -> bool:
        """Tell whether the class is meant for waves of this height in m, or for higher ones."""
        return wave_height < _WAVE_LIMIT[self.wave_class]

    def under_waves(self, wave_height: float) -> Self:
        """Return the cover in the class of these waves, if that is a higher one and the input leaves it open."""
        if not self.follows_waves or self.holds_for(wave_height):
            return self
        wave_class = next(name for name, limit in _WAVE_LIMIT.items() if wave_height < limit)
        return replace(self, wave_class=wave_class)


def grass_cover(grass: Grass, design_wave_height: float | None, unknown_waves: bool, context: Context) -> GrassCover:
    """Return the cover in its given class, or else in that of the design waves.

    `unknown_waves` says that the probability includes waves of which the input tells nothing.
    """
    if grass.wave_class is not None:
        cover = GrassCover(grass.sod, grass.wave_class, follows_waves=False)
        if design_wave_height and not cover.holds_for(design_wave_height):
            context.warn(_WAVES_ABOVE_CLASS, height=design_wave_height)
        return cover
    if unknown_waves and design_wave_height is None:
        context.warn(_UNKNOWN_WAVES)
        return GrassCover(grass.sod, "above_2_m", follows_waves=False)
    strongest = GrassCover(grass.sod, "below_1_m", follows_waves=True)
    return strongest.under_waves(design_wave_height or 0.0)
