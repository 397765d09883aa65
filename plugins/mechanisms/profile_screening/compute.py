"""Fit each class's profile, and say which class is met."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import get_args

from plugins.mechanisms.profile_screening import bounds, measured, norm, remarks
from plugins.mechanisms.profile_screening.fitting import Fit, Profile
from plugins.mechanisms.profile_screening.inputs import Mechanism, OtherUse, Probabilities, ProfileScreeningInput
from plugins.mechanisms.profile_screening.outputs import (
    Check,
    ClassProfile,
    MechanismResult,
    Placed,
    ProfileScreeningOutput,
    UseProfile,
    Verdict,
)
from plugins.mechanisms.profile_screening.screening import Screening, least_safe, screen, worst_checks
from plugins.sdk import Context, Message, text
from plugins.standards.ipo import RETURN_PERIOD, IpoClass

MECHANISMS: tuple[Mechanism, ...] = get_args(Mechanism)
_DIMENSIONS = ("crest_level", "crest_width", "inner_slope")

_NO_SLOPE = Message(
    "stability needs inner_slope or stability, an earlier safety factor, or not_relevant",
    "voor stabiliteit is inner_slope of stability nodig, een eerdere veiligheidsfactor, of not_relevant",
)
_SLOPE_NOT_MEASURED = Message(
    "stability needs a surface line that covers the inner slope, an earlier safety factor, or not_relevant",
    "voor stabiliteit is een maaiveldlijn met het binnentalud nodig, een eerdere veiligheidsfactor, of not_relevant",
)
_NO_SEEPAGE_LENGTH = Message(
    "piping needs seepage_length or piping, an earlier safety factor, or not_relevant",
    "voor piping is seepage_length of piping nodig, een eerdere veiligheidsfactor, of not_relevant",
)
_USE_DOES_NOT_FIT = text(
    "The profile for {use} does not fit. That leaves the verdict on flood safety as it is.",
    "Het profiel voor {use} past niet. Het oordeel over de waterveiligheid verandert daar niet door.",
)


def compute(given: ProfileScreeningInput, context: Context) -> ProfileScreeningOutput:
    """Screen every ridge that can be the levee, and report the worst outcome of each check."""
    required = norm.required_class(given, context)
    surveys = measured.surveys_of(given, norm.water_level(given, required), context)
    screenings = [screen(given, survey, required, context) for survey in surveys]
    shown = least_safe(screenings, required)
    checks = worst_checks(screenings)

    highest = {name: _highest_class(check for check in checks if check.mechanism == name) for name in MECHANISMS}
    own = Probabilities(**{name: bounds.probability(given, name, highest[name]) for name in MECHANISMS})
    mechanisms = []
    for check in checks:
        if check.ipo_class == required:
            over_sections = bounds.over_sections(given, check.mechanism, own, context)
            mechanisms.append(_mechanism_result(check, highest[check.mechanism], over_sections))
    failing = [row.name for row in mechanisms if row.met is False]
    unscreened = [row.name for row in mechanisms if row.met is None]
    verdict = _verdict(failing, unscreened)

    _warn(given, shown, required, context)
    lowest_crest = min(survey.levee.crest_level for survey in surveys)
    bounds.warn_of_overflow(given, lowest_crest, own.height, context)
    bounds.warn_of_limits(given, context)

    lengths = [screening.available for screening in screenings if screening.available is not None]
    return ProfileScreeningOutput(
        verdict=verdict,
        highest_class=_highest_class(check for check in checks if check.met is not None),
        required_class=required,
        evidently_safe=verdict == "evidently_safe",
        closer_look=failing,
        lower_bound=_largest([row.lower_bound for row in mechanisms]),
        upper_bound=_largest([row.upper_bound for row in mechanisms]),
        combined_upper_bound=bounds.over_mechanisms([row.upper_bound for row in mechanisms]),
        available_seepage_length=min(lengths, default=None),
        probabilities=own,
        mechanisms=mechanisms,
        classes=[_class_profile(name, shown, checks) for name in RETURN_PERIOD],
        other_uses=[_use_profile(use, shown, required, context) for use in given.other_uses],
        checks=checks,
        landmarks=shown.survey.levee.rows(),
        left_out=[_what_it_needs(name, shown.requirements[required].profile) for name in unscreened],
    )


def _verdict(failing: list[Mechanism], unscreened: list[Mechanism]) -> Verdict:
    if failing:
        return "closer_look"
    if unscreened:
        return "incomplete"
    return "evidently_safe"


def _warn(given: ProfileScreeningInput, shown: Screening, required: IpoClass, context: Context) -> None:
    norm.warn_of_lower_level(given, required, context)
    remarks.warn_of_survey(given, shown, required, context)
    remarks.warn_of_stability(given, shown, required, context)
    remarks.warn_of_piping(given, shown, required, context)
    remarks.warn_of_trust(given, required, context)
    remarks.warn_of_unused_input(given, shown, required, context)


def _what_it_needs(mechanism: Mechanism, profile: Profile) -> Message:
    """Say what is missing to screen piping or stability. Height is always screened."""
    if mechanism == "piping":
        return _NO_SEEPAGE_LENGTH
    if profile.inner_slope:
        return _SLOPE_NOT_MEASURED
    return _NO_SLOPE


def _highest_class(checks: Iterable[Check]) -> IpoClass | None:
    """Return the strictest class that is met, with all classes below it."""
    not_met = {check.ipo_class for check in checks if not check.met}
    highest = None
    for name in RETURN_PERIOD:
        if name in not_met:
            break
        highest = name
    return highest


def _largest(probabilities: Sequence[float | None]) -> float | None:
    """Return the largest probability, or None if one of them is not known."""
    known = [probability for probability in probabilities if probability is not None]
    if len(known) < len(probabilities):
        return None
    return max(known)


def _mechanism_result(check: Check, highest: IpoClass | None, over_sections: bounds.Bounds) -> MechanismResult:
    return MechanismResult(
        name=check.mechanism,
        highest_class=highest,
        met=check.met,
        basis=check.basis,
        margin=check.margin,
        missing_area=check.missing_area,
        lower_bound=over_sections.lower,
        upper_bound=over_sections.upper,
    )


def _placed(profile: Profile, survey: measured.Survey, fit: Fit) -> Placed:
    """Return a profile where it fits best, drawn down to the lower of the outer toe and the hinterland."""
    base = min(survey.levee.outer_toe.z, survey.hinterland_level)
    return Placed(
        crest_level=profile.crest_level,
        crest_width=profile.crest_width,
        inner_slope=profile.inner_slope or None,
        fits=fit.fits,
        margin=fit.margin,
        missing_area=fit.missing_area,
        outline=profile.outline(fit.position, base).round(3).tolist(),
    )


def _class_profile(name: IpoClass, screening: Screening, checks: list[Check]) -> ClassProfile:
    requirement = screening.requirements[name]
    row = ClassProfile(
        name=name,
        met=all(check.met is not False for check in checks if check.ipo_class == name),
        return_period=RETURN_PERIOD[name],
        water_level=requirement.water_level,
        seepage_length=requirement.seepage_length,
        safety_factor=requirement.safety_factor,
        stability_soil=requirement.stability_soil,
        piping_soil=requirement.piping_soil,
        **dict(_placed(requirement.profile, screening.survey, screening.fits[name])),
    )
    sliding = screening.sliding.get(name)
    if sliding is None:
        return row
    return row.model_copy(
        update={
            "measured_safety_factor": sliding.safety_factor,
            "required_safety_factor": sliding.required,
            "measured_soil": sliding.soil,
        }
    )


def _use_profile(use: OtherUse, screening: Screening, required: IpoClass, context: Context) -> UseProfile:
    """Return the required class's profile, enlarged where the use asks for more."""
    of_class = screening.requirements[required].profile
    larger = {}
    for dimension in _DIMENSIONS:
        asked = getattr(use, dimension)
        if asked is not None and asked > getattr(of_class, dimension):
            larger[dimension] = asked
    profile = replace(of_class, **larger)
    fit = screening.survey.surface.fit(profile)
    if larger and not fit.fits:
        context.warn(_USE_DOES_NOT_FIT, use=use.name)
    return UseProfile(name=use.name, governs=list(larger), **dict(_placed(profile, screening.survey, fit)))
