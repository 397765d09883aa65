"""One ridge against the profiles of all classes."""

from collections.abc import Sequence
from dataclasses import dataclass

from plugins.mechanisms.profile_screening import checks, measured, norm
from plugins.mechanisms.profile_screening.fitting import Fit
from plugins.mechanisms.profile_screening.inputs import ProfileScreeningInput
from plugins.mechanisms.profile_screening.measured import Survey
from plugins.mechanisms.profile_screening.outputs import Check
from plugins.mechanisms.profile_screening.requirements import AT_CLASS, Requirement, Sliding, requirements
from plugins.sdk import Context
from plugins.standards.ipo import IpoClass

_WORST_FIRST = (False, None, True)
"""The outcomes of a check: failed, not screened, met."""


@dataclass(frozen=True)
class Screening:
    """One ridge against all classes. `sliding` is empty without soils; `available` is its seepage length, in m."""

    survey: Survey
    requirements: dict[IpoClass, Requirement]
    fits: dict[IpoClass, Fit]
    sliding: dict[IpoClass, Sliding]
    available: float | None
    checks: list[Check]


def screen(given: ProfileScreeningInput, survey: Survey, required: IpoClass, context: Context) -> Screening:
    """Check each mechanism against each class, for the ridge that the survey takes for the levee."""
    asked = {each.name: each for each in requirements(given, survey, context)}
    fits = {name: survey.surface.fit(each.profile) for name, each in asked.items()}
    sliding = _sliding(given, survey, list(asked.values()), context)
    available = given.available_seepage_length
    if available is None and asked[required].seepage_length is not None:
        available = measured.base_width(survey, context)
    earlier_class = norm.stated_class(given, required)
    mildest_first = []
    for name, requirement in asked.items():
        for by_profile in checks.by_profile(requirement, survey, fits[name], available):
            check = checks.with_other_knowledge(by_profile, given, earlier_class, context)
            mildest_first.append(checks.with_sliding(check, sliding.get(name)))
    return Screening(survey, asked, fits, sliding, available, checks.with_milder_classes(mildest_first))


def _sliding(
    given: ProfileScreeningInput, survey: Survey, asked: Sequence[Requirement], context: Context
) -> dict[IpoClass, Sliding]:
    """Return the stability of the measured levee under each class's water, where soils are given."""
    if given.stability is None or not survey.levee.has_inner_slope:
        return {}
    # Imported here, so that a given profile needs neither Numba nor SciPy.
    from plugins.mechanisms.profile_screening.sliding import MeasuredSlope

    by_class: dict[IpoClass, Sliding] = {}
    for index, requirement in enumerate(asked):
        # Deriving the requirements takes the first half of the progress.
        context.progress((1 + index / len(asked)) / 2, AT_CLASS.format(ipo_class=requirement.name))
        rise = requirement.water_level - norm.design_level(given).level
        by_class[requirement.name] = MeasuredSlope(given.stability, survey, requirement, rise).least_stable(context)
    return by_class


def least_safe(screenings: Sequence[Screening], required: IpoClass) -> Screening:
    """Return the ridge that fails most checks of the required class, then of all, and then leaves the least margin."""

    def safety(screening: Screening) -> tuple[int, int, float]:
        met = [check.ipo_class for check in screening.checks if check.met]
        return met.count(required), len(met), screening.fits[required].margin

    return min(screenings, key=safety)


def worst_checks(screenings: Sequence[Screening]) -> list[Check]:
    """Return each check from the ridge on which it comes out worst."""

    def safety(check: Check) -> tuple[int, float]:
        return _WORST_FIRST.index(check.met), check.margin or 0.0

    return [min(same, key=safety) for same in zip(*(screening.checks for screening in screenings), strict=True)]
