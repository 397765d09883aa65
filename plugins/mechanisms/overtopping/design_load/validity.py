"""Warnings for a load that lies outside the range of the overtopping formulas."""

import math

from plugins.mechanisms.overtopping.design_load.discharge import wave_attack
from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.outputs import WaveLoad
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.sdk import Context, Message, text

STEEPEST_WAVES = 0.1  # H/L₀; young wind waves reach about 0.08
LARGEST_XI = 10.0
SMALLEST_TESTED_WAVE = 0.75  # m, for the roughness factors of TAW (2002)

AT_THE_DESIGN_LOAD = Message("at the design load", "bij de ontwerpbelasting")
IN_THE_DESIGN_POINT = Message("in the design point", "in het ontwerppunt")

_CUT_TO_DEPTH = text(
    "The waves {where} are cut to the depth at the toe, {depth:.2f} m. "
    "If the slope runs on under water, start the profile lower: the discharge is too small otherwise.",
    "De golven {where} zijn begrensd op de waterdiepte bij de teen, {depth:.2f} m. "
    "Loopt het talud onder water door, begin het profiel dan lager: anders is het debiet te klein.",
)
_TOO_STEEP = text(
    "The waves {where} are steeper than waves can be; check their height and period.",
    "De golven {where} zijn steiler dan fysisch mogelijk is; controleer de golfhoogte en de golfperiode.",
)
_XI_TOO_LARGE = text(
    "The breaker parameter {where} is {xi:.3g}, above the formulas' range of {largest:g}.",
    "De brekerparameter {where} is {xi:.3g}, terwijl de formules gelden tot {largest:g}.",
)
_BERM_TOO_WIDE = text(
    "A berm is wider than a quarter of the wave length {where} ({widest:.2f} m), and so outside the formula. "
    "It is left out, as if the slopes on either side met.",
    "Een berm is breder dan een kwart van de golflengte {where} ({widest:.2f} m), en valt dus buiten de formule. "
    "De berm is weggelaten, alsof de taluds aan weerszijden op elkaar aansluiten.",
)
_TOO_LOW_FOR_ROUGHNESS = text(
    "Published roughness factors hold for waves above about {height:g} m; those {where} are lower.",
    "Gepubliceerde ruwheidsfactoren gelden voor golven hoger dan ongeveer {height:g} m; die {where} zijn lager.",
)


def warn_if_out_of_range(slope: Slope, load: WaveLoad, where: Message, context: Context) -> None:
    """Warn of each way in which the formulas do not cover this load. `where` names the load."""
    depth_at_toe = max(min(load.water_level, slope.crest) - slope.toe, 0)
    if load.wave_height > depth_at_toe and load.wave_angle < taw.FROM_THE_LAND:
        context.warn(_CUT_TO_DEPTH, where=where, depth=depth_at_toe)
    attack = wave_attack(slope, load, run_up_factor=1.0)
    if not attack.height:
        return
    wave_length = taw.G * load.wave_period**2 / (2 * math.pi)
    if load.wave_height > STEEPEST_WAVES * wave_length:
        context.warn(_TOO_STEEP, where=where)
    if attack.xi > LARGEST_XI:
        context.warn(_XI_TOO_LARGE, where=where, xi=attack.xi, largest=LARGEST_XI)
    # Very oblique waves are shortened, so the length that the formulas took follows from ξ = tan α·√(L₀/H).
    effective_wave_length = attack.height * (attack.xi / attack.tan_alpha) ** 2
    widest_berm = effective_wave_length / 4
    if any(width > widest_berm for width in slope.berm_widths):
        context.warn(_BERM_TOO_WIDE, where=where, widest=widest_berm)
    if attack.gamma_f < 1 and attack.height < SMALLEST_TESTED_WAVE:
        context.warn(_TOO_LOW_FOR_ROUGHNESS, where=where, height=SMALLEST_TESTED_WAVE)
