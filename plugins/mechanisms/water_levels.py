"""Water-level statistics in any of their forms, as one distribution."""

from collections.abc import Sequence

from plugins.mechanisms.inputs import CurveInput, ReturnLevel
from plugins.reliability import is_random, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, File, TablePoint, Tabulated

WIDEST_SPREAD = 15.0
"""In m, between the median year and the 1/100 level. No Dutch water comes near it."""
LOWEST_WATER = -10.0  # m NAP; the deepest polder lies at about −7


def water_level_distribution(given: CurveInput, context: Context) -> Quantity | None:
    """The year's highest level. A return period T means an annual exceedance probability of 1/T."""
    if given.water_levels is None:
        return None
    try:
        distribution = _distribution(given.water_levels, context)
        spread = quantile(distribution, 0.99) - quantile(distribution, 0.5)
        if not spread <= WIDEST_SPREAD:
            raise BadInput(f"the 1/100 level lies {spread:.3g} m above that of an ordinary year; give metres")
    except BadInput as error:
        raise error.within("water_levels") from None
    _warn_if_doubtful(distribution, context)
    return distribution


def _warn_if_doubtful(distribution: Quantity, context: Context) -> None:
    if not is_random(distribution):
        context.warn("water_levels is one fixed level, so the probability leaves out every year with higher water.")
    if (rare := quantile(distribution, 0.99)) < LOWEST_WATER:
        context.warn(f"water_levels has its 1/100 level at {rare:.3g} m NAP, below any Dutch water. Check its unit.")


def _distribution(statistics: Quantity | File | Sequence[ReturnLevel], context: Context) -> Quantity:
    if isinstance(statistics, File):
        from plugins.readers.levees.hydra import read_water_levels

        return _tabulated(read_water_levels(statistics, context.warn))
    if isinstance(statistics, Sequence):
        return _tabulated([(row.return_period, row.level) for row in statistics])
    return statistics


def _tabulated(rows: Sequence[tuple[float, float]]) -> Tabulated:
    points = [TablePoint(value=level, exceedance_probability=1 / period) for period, level in rows]
    return Tabulated.model_construct(points=points)
