"""Answer what the input allows: a design check, a fragility curve, an annual probability."""

from typing import Any

from plugins.mechanisms.assessment import NO_STATISTICS, assess_curve
from plugins.mechanisms.piping import probability
from plugins.mechanisms.piping.design import design_check, margin
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.outputs import Design, PipingOutput, ScenarioResult
from plugins.mechanisms.piping.sampling_check import sampling_check
from plugins.mechanisms.piping.subsoil import LEVELS, Subsoil, subsoils
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.reliability import annual, is_random, mean, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context

NO_DESIGN = "The safety factors and the required seepage length: give design_level."
NO_CURVE = "The fragility curve: give the soil's distributions, or curve_levels."
NO_TARGET = "The seepage length for target_probability: give water_levels."
_MAIN_UNCERTAINTIES = ("seepage_length", "permeability", "d70", "aquifer_thickness")


def compute(given: PipingInput, context: Context) -> PipingOutput:
    soils = subsoils(given, context)
    statistics = water_level_distribution(given, context)
    level = given.design_level
    _warn_without_head(soils, statistics, level, context)
    designs = [] if level is None else [design_check(soil, level, given, context) for soil in soils]
    uncertain = any(is_random(soil.quantities[name]) for soil in soils for name in _MAIN_UNCERTAINTIES)
    asked = statistics is not None or given.survived_level is not None or given.curve_levels or given.correlations
    fields: dict[str, Any] = {"left_out": [NO_STATISTICS, NO_CURVE]}
    probabilities: list[float] = []
    if asked or uncertain:
        _warn_of_assumptions(given, uncertain, context)
        fields, probabilities = _probabilistic(soils, statistics, given, context)
    elif not designs:
        raise BadInput("give water_levels for a probability, or design_level for safety factors", "water_levels")
    if not designs:
        fields["left_out"] = [*fields["left_out"], NO_DESIGN]
    if given.target_probability and statistics is None:
        fields["left_out"] = [*fields["left_out"], NO_TARGET]
    possible = [design for design, soil in zip(designs, soils, strict=False) if soil.weight > 0]
    return PipingOutput(
        **fields,
        design=min(possible, key=lambda design: margin(design.safety_factor), default=None),
        scenarios=_scenarios(soils, probabilities, designs),
    )


def _warn_without_head(
    soils: list[Subsoil], statistics: Quantity | None, level: float | None, context: Context
) -> None:
    """A lost minus sign would otherwise pass as a very safe levee."""
    highest = level if statistics is None else quantile(statistics, 0.999)
    exit_level = max(mean(soil.quantities[name]) for soil in soils for name in LEVELS if name in soil.quantities)
    if highest is not None and highest <= exit_level:
        context.warn(
            f"A high water of {highest:.2f} m NAP does not rise above the exit at {exit_level:.2f} m NAP. "
            "Check the signs of these levels."
        )


def _warn_of_assumptions(given: PipingInput, uncertain: bool, context: Context) -> None:
    if given.critical_heave_gradient is None:
        context.warn_unverified("a critical heave gradient that is lognormal with mean 0.5 and sd 0.1")
    if not uncertain:
        context.warn(
            "The seepage length and the aquifer are given as fixed numbers, so the probabilities leave out their "
            "uncertainty. Give distributions, above all for the permeability."
        )


def _probabilistic(
    soils: list[Subsoil], statistics: Quantity | None, given: PipingInput, context: Context
) -> tuple[dict[str, Any], list[float]]:
    """The output's fields, and each scenario's annual probability."""
    curves = probability.subsoil_curves(soils, given, context)
    system = probability.weighted(curves)
    reported = probability.reported_levels(system, statistics, given)
    if statistics is None:
        return dict(assess_curve(system, None, given, context, reported=reported)), []
    results = [annual(each.system, statistics) for each in curves]
    governing, _ = max(zip(curves, results, strict=True), key=lambda pair: pair[0].subsoil.weight * pair[1].probability)
    shared = assess_curve(
        system, statistics, given, context, lambda level: probability.influences_at(level, governing), reported=reported
    )
    fields = dict(shared) | {
        "sub_mechanisms": probability.sub_mechanisms(curves, statistics),
        "sampling_check": sampling_check(curves, results, statistics, given.check_samples, context),
        "governing_scenario": governing.subsoil.name,
    }
    if given.target_probability and shared.probability is not None:
        fields["target"] = probability.target(
            given.target_probability, shared.probability, soils, given, statistics, context
        )
    return fields, [result.probability for result in results]


def _scenarios(soils: list[Subsoil], probabilities: list[float], designs: list[Design]) -> list[ScenarioResult]:
    total = sum(soil.weight * each for soil, each in zip(soils, probabilities, strict=False))
    return [
        ScenarioResult(
            name=soil.name,
            weight=soil.weight,
            probability=probabilities[index] if probabilities else None,
            share=soil.weight * probabilities[index] / total if probabilities else None,
            safety_factor=designs[index].safety_factor if designs else None,
            required_seepage_length=designs[index].required_seepage_length if designs else None,
        )
        for index, soil in enumerate(soils)
        if soil.name is not None
    ]
