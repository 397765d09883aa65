"""Water-level statistics in any of their forms, as one distribution."""

from collections.abc import Sequence

from plugins.levee.water.inputs import ReturnLevel
from plugins.readers.core.metres import LOWEST_WATER
from plugins.reliability import is_random, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, File, Message, TablePoint, Tabulated, text

WIDEST_SPREAD = 15.0
"""In m, between the median year and the 1/100 level. No Dutch water comes near it."""

_TOO_WIDE = text(
    "the 1/100 level lies {spread:.3g} m above that of an ordinary year; give metres",
    "de 1/100-waterstand ligt {spread:.3g} m boven die van een gewoon jaar; geef de waterstanden in meters",
)
_FIXED_LEVEL = Message(
    "water_levels is one fixed level, so the probability leaves out every year with higher water.",
    "water_levels is één vaste waterstand, dus de kans laat elk jaar met hoger water weg.",
)
_TOO_LOW = text(
    "water_levels has its 1/100 level at {level:.3g} m NAP, below any Dutch water. Check its unit.",
    "In water_levels ligt de 1/100-waterstand op {level:.3g} m NAP, lager dan enig Nederlands water. "
    "Controleer de eenheid.",
)


def annual_maximum(water_levels: Quantity | File | Sequence[ReturnLevel], context: Context) -> Quantity:
    """Return the distribution of the year's highest level in m NAP, from the input field `water_levels`.

    A return period T means an annual exceedance probability of 1/T.
    """
    try:
        distribution = _as_distribution(water_levels, context)
        spread = quantile(distribution, 0.99) - quantile(distribution, 0.5)
        # Written with "not", so that a spread of NaN is refused too.
        if not spread <= WIDEST_SPREAD:
            raise BadInput(_TOO_WIDE.format(spread=spread))
    except BadInput as error:
        raise error.within("water_levels") from None
    _warn_if_implausible(distribution, context)
    return distribution


def _warn_if_implausible(distribution: Quantity, context: Context) -> None:
    if not is_random(distribution):
        context.warn(_FIXED_LEVEL)
    once_in_100_years = quantile(distribution, 0.99)
    if once_in_100_years < LOWEST_WATER:
        context.warn(_TOO_LOW, level=once_in_100_years)


def _as_distribution(water_levels: Quantity | File | Sequence[ReturnLevel], context: Context) -> Quantity:
    if isinstance(water_levels, File):
        # Imported here, so that a run without a file does not load the readers of tables.
        from plugins.readers.levees.hydra import read_water_levels

        return _tabulated(read_water_levels(water_levels, context.warn))
    if isinstance(water_levels, Sequence):
        return _tabulated([(row.return_period, row.level) for row in water_levels])
    return water_levels


def _tabulated(rows: Sequence[tuple[float, float]]) -> Tabulated:
    points = [TablePoint(value=level, exceedance_probability=1 / period) for period, level in rows]
    return Tabulated.model_construct(points=points)
