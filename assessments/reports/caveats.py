"""The warnings that ordinary use of the built-in plugins gives, and the defaults that they name."""

from django.utils.translation import gettext_noop

WARNINGS = (
    gettext_noop(
        "Proven strength assumes that the levee is as strong now as when it held the survived level. That does not "
        "hold after settlement, drought damage, burrowing, digging or dredging."
    ),
    gettext_noop(
        "Proven strength takes the water level as the only load. Waves, pore pressures after rain, traffic, the "
        "duration of the load and stress-dependent strength may have been milder at the time: choose the level "
        "conservatively."
    ),
    gettext_noop(
        "%(share)s of the probability comes from water levels outside the fragility curve (%(low)s to %(high)s m "
        "NAP), where it is extrapolated. Add levels to the curve."
    ),
    gettext_noop("The check takes the 5% value of each distribution, with no material factors: give those that apply."),
    gettext_noop(
        "The phreatic line at each water level is derived: it follows the level at the waterline, and ever less "
        "towards the inner toe. Give the lines in fragility_levels where they are known."
    ),
    gettext_noop(
        "Without water-level statistics or phreatic cases, the probability is that of the one situation computed, as "
        "if it occurred every year. It is an upper bound only if that situation is the worst."
    ),
    gettext_noop("There is no phreatic_line, so the soil is taken to be dry."),
    gettext_noop("This is the result that D-Stability stored. It was not recomputed."),
    gettext_noop("Without wind statistics, the probability and the fragility curve cover overflow only, and no waves."),
    gettext_noop(
        "The seepage length and the aquifer are given as fixed numbers, so the probabilities leave out their "
        "uncertainty. Give distributions, above all for the permeability."
    ),
    gettext_noop("The indicative β's follow a calibration for primary defences. None exists for regional levees."),
    gettext_noop(
        "The probabilities are what the classes allow, not computed ones. For piping on regional levees no relation "
        "with the safety factor is known, and the upper bound depends on how many sections are chosen."
    ),
    gettext_noop("Without a list of sections, a section that has no result goes unnoticed."),
    gettext_noop("There is no verdict without ipo_class or norm_frequency."),
    gettext_noop("The weakest of several results governs; parts that must add up need their own code: %(sections)s."),
    gettext_noop("The scenario above design load is left out, which lowers the mortality: give decimation_height."),
    gettext_noop("These areas stay above the LIR limit, since they have no cost: %(areas)s."),
    gettext_noop(
        "Fatalities and people affected are left out; give a population grid, or neighbourhoods with inhabitants."
    ),
    gettext_noop("LIR and PR are left out, since the area has no flood_probability."),
    gettext_noop("LIR is left out, since it is taken per neighbourhood; give the area's neighbourhoods."),
    gettext_noop("There are no scenarios, so mortality is 1% everywhere by rule of thumb. Deep polders have far more."),
    gettext_noop("The scenarios have no length_km or conditional_probability, so they get equal shares."),
    gettext_noop("The area has no evacuation_fraction, so nobody is taken to be evacuated."),
    gettext_noop(
        "%(size)s ha is wet in both %(one)s and %(other)s, whose breaches lie %(distance)s km apart. If that is "
        "permanent water, give it as excluded_water: it now counts as flooded."
    ),
    gettext_noop(
        "The IPO damage classes assume a polder filled to equilibrium. A simulation that stops earlier, or closes the"
        " breach, can give too low a class."
    ),
    gettext_noop(
        "The group risk is set against the line for the whole country. One levee may use only a part of that; give "
        "group_risk_share to test it."
    ),
    gettext_noop("Class V, the strictest, does not meet all criteria."),
    gettext_noop(
        "The comparison with the Eurocode is indicative: that is a requirement for new work, with other material "
        "models and partial factors. A road that meets it says nothing about the levee's reliability."
    ),
)
DEFAULTS = (
    gettext_noop("a critical heave gradient that is lognormal with mean 0.5 and sd 0.1"),
    gettext_noop("Bligh's creep factor of %(factor)s, chosen by d70"),
    gettext_noop("a share of 20% of the failure budget for height, and for piping"),
    gettext_noop("the damage factors 0.80 to 1.00, the model factor, the schematisation factor 1.2"),
    gettext_noop("a weir coefficient of %(value)s √m/s, that of an ideal broad crest"),
    gettext_noop("roughness 1.0, for grass"),
)
