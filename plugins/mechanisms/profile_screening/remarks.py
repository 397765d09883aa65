"""Warnings about what the screening took on trust, could not know, or did not use."""

from plugins.mechanisms.profile_screening import norm
from plugins.mechanisms.profile_screening.inputs import IN_WORDS, FactorLimits, ProfileScreeningInput
from plugins.mechanisms.profile_screening.screening import Screening
from plugins.reliability import mean
from plugins.sdk import Context, Message, text
from plugins.standards.ipo import IpoClass

_SAME_LEVEL = 0.1  # m
_LENGTH_SLACK = 1.1  # two lengths that differ by less than this factor agree
# For each general input, the dimension under `classes` that replaces it.
_REPLACED_BY = {"inner_slope": "inner_slope", "seepage_length": "seepage_length", "piping": "seepage_length"}

_ENDS_ABOVE_WATER = Message(
    "The surface line ends above the water level, and is taken to run on at that height. "
    "Check that it covers the inner slope, with the polder on the right.",
    "De maaiveldlijn eindigt boven de waterstand, en is op die hoogte doorgetrokken. "
    "Controleer of het binnentalud erin zit, met de polder rechts.",
)
_ENDS_ON_SLOPE = Message(
    "The surface line ends on the inner slope, and is taken to run on level from there. If the ground falls "
    "further, the profile may not fit: extend the line, or give its end as inner_toe.",
    "De maaiveldlijn eindigt op het binnentalud, en is vanaf daar horizontaal doorgetrokken. Daalt het maaiveld "
    "verder, dan past het profiel mogelijk niet: verleng de lijn, of geef het eindpunt op als inner_toe.",
)
_STARTS_ABOVE_WATER = Message(
    "The surface line starts above the water level, so outer_slope cannot be checked. Extend it.",
    "De maaiveldlijn begint boven de waterstand, dus outer_slope is niet te toetsen. Verleng de lijn.",
)
_SLIDES = text(
    "The measured levee has a safety factor of {factor:.2f} against sliding, where class {ipo_class} needs "
    "{required:.2f}. That outweighs a profile that fits or an earlier safety factor.",
    "De gemeten kering heeft een stabiliteitsfactor van {factor:.2f}, waar klasse {ipo_class} er een van "
    "{required:.2f} vraagt. Dat weegt zwaarder dan een passend profiel of een eerdere veiligheidsfactor.",
)
_NO_SOILS = text(
    "Without soils, it is not known whether the measured levee slides. It is {excess:.2f} m higher than its profile, "
    "and on soft ground extra weight can drive a slide. Give stability in place of inner_slope, or check it with "
    "macrostability.",
    "Zonder bodemopbouw is niet bekend of de gemeten kering afschuift. Zij is {excess:.2f} m hoger dan haar profiel, "
    "en op slappe grond kan extra gewicht een afschuiving aandrijven. Geef stability op in plaats van inner_slope, of "
    "controleer dat met macrostability.",
)
_WATER_AGAINST_SLOPE = text(
    "stability.polder_level lies above the inner toe at {toe:.2f} m NAP, so water stands against the slope and holds "
    "it up. Check the level and its sign.",
    "stability.polder_level ligt boven de binnenteen op {toe:.2f} m NAP, zodat er water tegen het talud staat dat het "
    "steunt. Controleer het peil en het teken.",
)
_LONGER_THAN_BASE = text(
    "Piping is met only because available_seepage_length exceeds the {base:.1f} m between the toes. Check that no "
    "water enters or comes out nearer, and that a foreland does not count twice.",
    "Piping voldoet alleen doordat available_seepage_length groter is dan de {base:.1f} m tussen de tenen. Controleer "
    "of het water niet dichterbij in- of uittreedt, en of een voorland niet dubbel telt.",
)
_ONLY_BY_BLIGH = text(
    "The seepage length meets Bligh's rule, but not the {length:.1f} m of Sellmeijer's, by which piping decides.",
    "De kwelweglengte voldoet aan de regel van Bligh, maar niet aan de {length:.1f} m van Sellmeijer, waarmee de "
    "pipingberekening oordeelt.",
)
_EXIT_ABOVE_TOE = text(
    "piping.exit_level lies above the inner toe at {toe:.2f} m NAP, which shortens the required seepage length. "
    "Check the level and its sign.",
    "piping.exit_level ligt boven de binnenteen op {toe:.2f} m NAP, wat de benodigde kwelweglengte verkort. "
    "Controleer het niveau en het teken.",
)
_EXIT_ABOVE_DITCH = Message(
    "piping.exit_level is that of the land, but the levee has a ditch. Its water level and its thinner cover "
    "usually govern.",
    "piping.exit_level ligt op maaiveld, maar de kering heeft een sloot. Het slootpeil en de dunnere deklaag daar "
    "zijn meestal maatgevend.",
)
_NOT_RELEVANT = text(
    "Nothing was checked for {mechanism}: it is listed under not_relevant, and counts as met.",
    "Voor {mechanism} is niets getoetst: het staat onder not_relevant, en telt als voldaan.",
)
_EARLIER_FACTOR = text(
    "The earlier safety factor for {mechanism} is held against {limit:g}. It is taken to be that of the levee as it "
    "lies today, under the load and with all partial factors of class {ipo_class}.",
    "De eerdere veiligheidsfactor voor {mechanism} is vergeleken met {limit:g}. Aangenomen is dat die geldt voor de "
    "kering zoals zij er nu ligt, bij de belasting en met alle partiële factoren van klasse {ipo_class}.",
)
_FACTOR_BELOW_ONE = Message(
    "piping.required_safety_factor is below 1, so the load may exceed the resistance.",
    "piping.required_safety_factor is kleiner dan 1, dus de belasting kan groter zijn dan de sterkte.",
)
_LENGTH_UNUSED = Message(
    "available_seepage_length is not used: give seepage_length or piping to hold it against.",
    "available_seepage_length is niet gebruikt: geef seepage_length of piping op om die aan te toetsen.",
)
_LIMIT_UNUSED = text(
    "The limit for {mechanism} in safety_factor_limits is not used: it has no earlier safety factor.",
    "De grens voor {mechanism} in safety_factor_limits is niet gebruikt: er is geen eerdere veiligheidsfactor voor.",
)
_ALWAYS_REPLACED = text(
    "{name} is not used: every class gives its own {dimension}.",
    "{name} is niet gebruikt: elke klasse geeft een eigen {dimension}.",
)


def warn_of_survey(given: ProfileScreeningInput, screening: Screening, required: IpoClass, context: Context) -> None:
    """Warn where the surface line shows no low land behind the levee, or no outer slope for the profile's."""
    survey = screening.survey
    requirement = screening.requirements[required]
    if survey.hinterland_level >= requirement.water_level:
        context.warn(_ENDS_ABOVE_WATER)
    elif survey.ends_on_inner_slope and requirement.profile.inner_slope:
        context.warn(_ENDS_ON_SLOPE)
    if given.outer_slope and survey.starts_above(requirement.water_level):
        context.warn(_STARTS_ABOVE_WATER)


def warn_of_stability(given: ProfileScreeningInput, screening: Screening, required: IpoClass, context: Context) -> None:
    """Say what is known of the measured levee's own stability."""
    levee = screening.survey.levee
    sliding = screening.sliding.get(required)
    if sliding and not sliding.holds:
        context.warn(_SLIDES, factor=sliding.safety_factor, ipo_class=required, required=sliding.required)
    if given.stability is None:
        profile = screening.requirements[required].profile
        if profile.inner_slope and screening.fits[required].fits:
            context.warn(_NO_SOILS, excess=levee.crest_level - profile.crest_level)
        return
    polder_level = given.stability.polder_level
    if polder_level is not None and polder_level > levee.inner_toe.z + _SAME_LEVEL:
        context.warn(_WATER_AGAINST_SLOPE, toe=levee.inner_toe.z)


def warn_of_piping(given: ProfileScreeningInput, screening: Screening, required: IpoClass, context: Context) -> None:
    """Warn where the seepage length or the exit does not go with the measured levee."""
    levee = screening.survey.levee
    requirement = screening.requirements[required]
    available = screening.available
    if requirement.seepage_length is None or available is None:
        return
    base = levee.inner_toe.x - levee.outer_toe.x
    if available > _LENGTH_SLACK * base and available >= requirement.seepage_length > base:
        context.warn(_LONGER_THAN_BASE, base=base)
    if given.piping is None:
        return
    if requirement.by_sellmeijer is not None and requirement.seepage_length <= available < requirement.by_sellmeijer:
        context.warn(_ONLY_BY_BLIGH, length=requirement.by_sellmeijer)
    exit_level = mean(given.piping.exit_level)
    if exit_level > levee.inner_toe.z + _SAME_LEVEL:
        context.warn(_EXIT_ABOVE_TOE, toe=levee.inner_toe.z)
    elif levee.ditch and exit_level > levee.ditch.top_levee_side.z - _SAME_LEVEL:
        context.warn(_EXIT_ABOVE_DITCH)


def warn_of_trust(given: ProfileScreeningInput, required: IpoClass, context: Context) -> None:
    """Name what counts as met on the user's word."""
    for mechanism in given.not_relevant:
        context.warn(_NOT_RELEVANT, mechanism=IN_WORDS[mechanism])
    for name, factor in given.earlier_safety_factors:
        limit = getattr(given.safety_factor_limits, name)
        if factor is not None and factor > limit:
            assessed = norm.stated_class(given, required)
            context.warn(_EARLIER_FACTOR, mechanism=IN_WORDS[name], limit=limit, ipo_class=assessed)
    if given.piping and given.piping.required_safety_factor < 1:
        context.warn(_FACTOR_BELOW_ONE)


def warn_of_unused_input(
    given: ProfileScreeningInput, screening: Screening, required: IpoClass, context: Context
) -> None:
    """Name each input that has no effect on the result."""
    if given.available_seepage_length is not None and screening.requirements[required].seepage_length is None:
        context.warn(_LENGTH_UNUSED)
    for name, limit in given.safety_factor_limits:
        is_default = limit == FactorLimits.model_fields[name].default
        if not is_default and getattr(given.earlier_safety_factors, name) is None:
            context.warn(_LIMIT_UNUSED, mechanism=IN_WORDS[name])
    for name, dimension in _REPLACED_BY.items():
        with_own = [row for row in given.classes if getattr(row, dimension) is not None]
        if getattr(given, name) is not None and len(with_own) == len(screening.requirements):
            context.warn(_ALWAYS_REPLACED, name=name, dimension=dimension)
