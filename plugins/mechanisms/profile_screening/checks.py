"""Each mechanism against one class."""

from plugins.mechanisms.profile_screening.fitting import TOUCHING, Fit, Profile
from plugins.mechanisms.profile_screening.inputs import IN_WORDS, MECHANISM_CHOICES, Mechanism, ProfileScreeningInput
from plugins.mechanisms.profile_screening.measured import Survey
from plugins.mechanisms.profile_screening.outputs import Basis, Check
from plugins.mechanisms.profile_screening.requirements import Requirement, Sliding
from plugins.sdk import Context, Message, text
from plugins.standards.ipo import RETURN_PERIOD, IpoClass

_EARLIER_FACTOR_TOO_LOW = text(
    "The profile for {mechanism} fits, but the earlier safety factor of {factor:g} is too low.",
    "Het profiel voor {mechanism} past, maar de eerder berekende veiligheidsfactor van {factor:g} is te laag.",
)


def by_profile(requirement: Requirement, survey: Survey, whole: Fit, available: float | None) -> list[Check]:
    """Check height, stability and piping against one class's profile.

    `whole` is the fit of that whole profile, and `available` the seepage length present, in m.
    """
    profile = requirement.profile
    crest = whole
    if profile.inner_slope:
        crest = survey.surface.fit(Profile(profile.crest_level, profile.crest_width))
    return [
        _check_of_fit(requirement, "height", crest),
        _stability(requirement, survey, whole, crest),
        _piping(requirement, available),
    ]


def _stability(requirement: Requirement, survey: Survey, whole: Fit, crest: Fit) -> Check:
    if not requirement.profile.inner_slope:
        if requirement.stability_soil:
            # A slope was to be derived, and none is stable.
            return _check(requirement, "stability", met=False)
        return _check(requirement, "stability", met=None)
    body = whole
    if not crest.fits:
        # Only the body under water counts then, so that a low crest is not held against the levee twice.
        body = survey.surface.fit(requirement.profile.cut_off_at(requirement.water_level))
    if body.fits and survey.ends_above(requirement.water_level):
        # A slope that lies in ground which was never measured shows nothing.
        return _check(requirement, "stability", met=None)
    return _check_of_fit(requirement, "stability", body)


def _piping(requirement: Requirement, available: float | None) -> Check:
    if requirement.seepage_length is None or available is None:
        return _check(requirement, "piping", met=None)
    spare = available - requirement.seepage_length
    return _check(requirement, "piping", met=spare >= -TOUCHING, margin=spare)


def _check_of_fit(requirement: Requirement, mechanism: Mechanism, fit: Fit) -> Check:
    return _check(requirement, mechanism, met=fit.fits, margin=fit.margin, missing_area=fit.missing_area)


def _check(
    requirement: Requirement,
    mechanism: Mechanism,
    *,
    met: bool | None,
    margin: float | None = None,
    missing_area: float | None = None,
) -> Check:
    basis: Basis = "profile"
    if met is None:
        basis = "not_screened"
    return Check(
        label=f"{requirement.name} " + Message.verbatim(mechanism, MECHANISM_CHOICES[mechanism]),
        ipo_class=requirement.name,
        mechanism=mechanism,
        met=met,
        basis=basis,
        margin=margin,
        missing_area=missing_area,
    )


def with_other_knowledge(check: Check, given: ProfileScreeningInput, assessed: IpoClass, context: Context) -> Check:
    """Return the check as `not_relevant` or an earlier safety factor overrules it.

    An earlier factor was found under the load of class `assessed`. If it passes, that holds for that class and all
    milder ones. If it fails, that holds for that class and all stricter ones.
    """
    if check.mechanism in given.not_relevant:
        return check.model_copy(update={"met": True, "basis": "not_relevant"})
    factor = getattr(given.earlier_safety_factors, check.mechanism, None)
    if factor is None:
        return check
    period = RETURN_PERIOD[check.ipo_class]
    assessed_period = RETURN_PERIOD[assessed]
    if factor > getattr(given.safety_factor_limits, check.mechanism):
        met = bool(check.met) or period <= assessed_period
    else:
        met = bool(check.met) and period < assessed_period
    if check.met and not met:
        context.warn(_EARLIER_FACTOR_TOO_LOW, mechanism=IN_WORDS[check.mechanism], factor=factor)
    if met == check.met:
        return check
    return check.model_copy(update={"met": met, "basis": "earlier_safety_factor"})


def with_sliding(check: Check, sliding: Sliding | None) -> Check:
    """Return the check, failed if the measured levee slides: that outweighs a profile and an earlier safety factor."""
    if check.mechanism != "stability" or check.met is False or sliding is None or sliding.holds:
        return check
    return check.model_copy(update={"met": False, "basis": "measured_surface"})


def with_milder_classes(mildest_first: list[Check]) -> list[Check]:
    """Return the checks with none met above a class that is not."""
    failed: dict[Mechanism, Check] = {}
    checks = []
    for check in mildest_first:
        if check.met is False:
            failed[check.mechanism] = check
        if check.met and check.mechanism in failed:
            checks.append(check.model_copy(update={"met": False, "basis": failed[check.mechanism].basis}))
        else:
            checks.append(check)
    return checks
