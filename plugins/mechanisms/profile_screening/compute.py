"""Fit each class's profile, and say which class is met."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any, get_args

from plugins.mechanisms.profile_screening import bounds, checks, measured
from plugins.mechanisms.profile_screening import outputs as out
from plugins.mechanisms.profile_screening.fitting import Fit, Profile, Surface
from plugins.mechanisms.profile_screening.inputs import Mechanism, OtherUse, Probabilities, ProfileScreeningInput
from plugins.mechanisms.profile_screening.requirements import Requirement, required_class, requirements, water_level
from plugins.risk.regional_norm.ipo import RETURN_PERIOD, IpoClass
from plugins.sdk import Context

MECHANISMS: tuple[Mechanism, ...] = get_args(Mechanism)
NEEDS = {"stability": "inner_slope or stability", "piping": "seepage_length or piping"}
MUCH_HIGHER = 1.0  # m


def compute(given: ProfileScreeningInput, context: Context) -> out.ProfileScreeningOutput:
    required = required_class(given, context)
    surface = measured.surface_of(given, water_level(given, required), context)
    asked = {each.name: each for each in requirements(given, surface, context)}
    fits = {name: surface.fit(each.profile) for name, each in asked.items()}
    available = _available(given, surface, asked[required], context)
    found = [
        checks.with_other_knowledge(check, given, required, context)
        for name, each in asked.items()
        for check in checks.by_profile(each, surface, fits[name], available)
    ]
    highest = {name: _highest(check for check in found if check.mechanism == name) for name in MECHANISMS}
    own = Probabilities(**{name: bounds.probability(given, name, highest[name]) for name in MECHANISMS})
    mechanisms = [
        _mechanism(check, highest[check.mechanism], bounds.over_sections(given, check.mechanism, own, context))
        for check in found
        if check.ipo_class == required
    ]
    failing, unknown = ([row.name for row in mechanisms if row.met is state] for state in (False, None))
    _warn_of_extra_weight(surface, asked[required], context)
    bounds.warn_of_limits(given, context)
    return out.ProfileScreeningOutput(
        verdict="closer_look" if failing else "incomplete" if unknown else "evidently_safe",
        highest_class=_highest(check for check in found if check.met is not None),
        required_class=required,
        evidently_safe=not failing and not unknown,
        closer_look=failing,
        lower_bound=_largest([row.lower_bound for row in mechanisms]),
        upper_bound=_largest([row.upper_bound for row in mechanisms]),
        available_seepage_length=available,
        probabilities=own,
        mechanisms=mechanisms,
        classes=[_class_profile(each, surface, fits[name], found) for name, each in asked.items()],
        other_uses=[_use_profile(use, asked[required].profile, surface, context) for use in given.other_uses],
        checks=found,
        left_out=[f"{name} needs {NEEDS[name]}, an earlier safety factor, or not_relevant" for name in unknown],
    )


def _available(given: ProfileScreeningInput, surface: Surface, asked: Requirement, context: Context) -> float | None:
    if asked.seepage_length is None:
        return given.available_seepage_length
    return measured.available_seepage_length(given, surface, context)


def _highest(found: Iterable[out.Check]) -> IpoClass | None:
    """With all classes below it met as well."""
    failed = {check.ipo_class for check in found if not check.met}
    met = list(takewhile(lambda name: name not in failed, RETURN_PERIOD))
    return met[-1] if met else None


def _largest(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return max(known) if len(known) == len(values) else None


def _mechanism(check: out.Check, highest: IpoClass | None, limits: bounds.Bounds) -> out.MechanismResult:
    shared = check.model_dump(include={"met", "basis", "margin", "missing_area"})
    return out.MechanismResult(
        name=check.mechanism, highest_class=highest, lower_bound=limits[0], upper_bound=limits[1], **shared
    )


def _placed(profile: Profile, surface: Surface, fit: Fit) -> dict[str, Any]:
    return {
        "crest_level": profile.top,
        "crest_width": profile.width,
        "inner_slope": profile.inner or None,
        "fits": fit.fits,
        "margin": fit.margin,
        "missing_area": fit.missing_area,
        "outline": profile.outline(fit.position, surface.z.min()).round(3).tolist(),
    }


def _class_profile(asked: Requirement, surface: Surface, fit: Fit, found: list[out.Check]) -> out.ClassProfile:
    return out.ClassProfile(
        name=asked.name,
        met=all(check.met is not False for check in found if check.ipo_class == asked.name),
        return_period=RETURN_PERIOD[asked.name],
        water_level=asked.water_level,
        seepage_length=asked.seepage_length,
        safety_factor=asked.safety_factor,
        stability_soil=asked.stability_soil,
        piping_soil=asked.piping_soil,
        **_placed(asked.profile, surface, fit),
    )


def _use_profile(use: OtherUse, needed: Profile, surface: Surface, context: Context) -> out.UseProfile:
    """The required class's profile, enlarged where the use asks for more."""
    names = {"crest_level": "top", "crest_width": "width", "inner_slope": "inner"}
    wishes = {name: value for name in names if (value := getattr(use, name)) is not None}
    governs = {name: value for name, value in wishes.items() if value > getattr(needed, names[name])}
    profile = replace(needed, **{names[name]: value for name, value in governs.items()})
    fit = surface.fit(profile)
    if governs and not fit.fits:
        context.warn(f"The profile for {use.name} does not fit. That leaves the verdict on flood safety as it is.")
    return out.UseProfile(name=use.name, governs=list(governs), **_placed(profile, surface, fit))


def _warn_of_extra_weight(surface: Surface, asked: Requirement, context: Context) -> None:
    extra = surface.z[measured.highest_point(surface)] - asked.profile.top
    if asked.profile.inner and extra > MUCH_HIGHER:
        context.warn(
            f"The levee is more than {MUCH_HIGHER:g} m higher than its profile. That weight can drive a slide which "
            "the profile does not show; check it with macrostability."
        )
