"""The maintenance profile of each class, given or derived."""

import math
from dataclasses import dataclass, replace

from plugins.mechanisms.profile_screening import norm
from plugins.mechanisms.profile_screening.fitting import Profile
from plugins.mechanisms.profile_screening.inputs import ClassDimensions, ProfileScreeningInput
from plugins.mechanisms.profile_screening.measured import Survey
from plugins.sdk import BadInput, Context, text
from plugins.standards.ipo import RETURN_PERIOD, IpoClass

AT_CLASS = text("Class {ipo_class}", "Klasse {ipo_class}")
_CREST_BELOW_WATER = text(
    "the crest of class {ipo_class} lies below its water level of {level:.2f} m NAP",
    "de kruin van klasse {ipo_class} ligt onder de waterstand van {level:.2f} m NAP",
)
_NO_STABLE_SLOPE = text(
    "No slope up to 1:{flattest:g} is stable enough for class {ipo_class}.",
    "Geen enkel talud tot 1:{flattest:g} is stabiel genoeg voor klasse {ipo_class}.",
)


@dataclass(frozen=True)
class Requirement:
    """What one class asks of a levee, at its water level in m NAP.

    `profile` has no inner slope if none is given, or if none is stable; `stability_soil` tells those apart.
    """

    name: IpoClass
    water_level: float
    profile: Profile
    seepage_length: float | None
    stability_soil: str | None = None
    safety_factor: float | None = None
    piping_soil: str | None = None
    by_sellmeijer: float | None = None
    """The seepage length that Sellmeijer's rule requires, whichever rule was chosen, in m."""


@dataclass(frozen=True)
class Sliding:
    """The measured levee's safety factor on its least favourable soil, and what its class requires."""

    safety_factor: float
    required: float
    soil: str

    @property
    def holds(self) -> bool:
        return self.safety_factor >= self.required


def requirements(given: ProfileScreeningInput, survey: Survey, context: Context) -> list[Requirement]:
    """Return what each class asks of this levee, from the mildest to the strictest."""
    mildest_first = []
    # No class gets a steeper slope than the one below it.
    steepest = 0.0
    for index, name in enumerate(RETURN_PERIOD):
        context.progress(index / len(RETURN_PERIOD) / 2, AT_CLASS.format(ipo_class=name))
        requirement = _as_given(given, name)
        if given.stability and not requirement.profile.inner_slope:
            requirement = _with_slope(requirement, given, survey, steepest, context)
            steepest = requirement.profile.inner_slope or math.inf
        if given.piping and requirement.seepage_length is None:
            requirement = _with_seepage_length(requirement, given, context)
        mildest_first.append(requirement)
    return mildest_first


def _as_given(given: ProfileScreeningInput, name: IpoClass) -> Requirement:
    """Return a class's own dimensions under `classes`, completed by the general ones."""
    own = next((row for row in given.classes if row.name == name), ClassDimensions(name=name))
    water_level = norm.water_level(given, name)
    crest_level = own.crest_level
    if crest_level is None:
        crest_level = water_level + given.freeboard
    if crest_level < water_level:
        raise BadInput(_CREST_BELOW_WATER.format(ipo_class=name, level=water_level), "classes")
    profile = Profile(
        crest_level=crest_level,
        crest_width=own.crest_width or given.crest_width,
        inner_slope=own.inner_slope or given.inner_slope or 0.0,
        outer_slope=given.outer_slope or 0.0,
    )
    seepage_length = own.seepage_length
    if seepage_length is None:
        seepage_length = given.seepage_length
    return Requirement(name, water_level, profile, seepage_length)


def _with_slope(
    requirement: Requirement, given: ProfileScreeningInput, survey: Survey, steepest: float, context: Context
) -> Requirement:
    """Return the requirement with the inner slope that the soils ask for, no steeper than 1:`steepest`."""
    # Imported here, so that a given profile needs neither Numba nor SciPy.
    from plugins.mechanisms.profile_screening import deriving

    assert given.stability
    ground = given.stability.ground_level
    if ground is None:
        ground = survey.hinterland_level
    rise = requirement.water_level - norm.design_level(given).level
    search = deriving.SlopeSearch(
        given.stability, ground, requirement.name, requirement.water_level, requirement.profile, rise
    )
    stable = search.steepest_stable(context, steepest)
    if stable.slope is None:
        context.warn(_NO_STABLE_SLOPE, flattest=deriving.SLOPES[-1], ipo_class=requirement.name)
    profile = replace(requirement.profile, inner_slope=stable.slope or 0.0)
    return replace(requirement, profile=profile, stability_soil=stable.soil, safety_factor=stable.safety_factor)


def _with_seepage_length(requirement: Requirement, given: ProfileScreeningInput, context: Context) -> Requirement:
    from plugins.mechanisms.profile_screening import deriving

    assert given.piping
    length = deriving.seepage_length(given.piping, requirement.water_level, context)
    return replace(
        requirement, seepage_length=length.value, piping_soil=length.soil, by_sellmeijer=length.by_sellmeijer
    )
