"""How much each scenario counts: its conditional probability, and the weight of the worst case."""

import numpy as np

from plugins.readers.core.problems import Warn, some
from plugins.risk.individual_risk.input_parts import Scenario
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method import formulas
from plugins.sdk import BadInput, Message, capitalised, text

# Three times 0.33 is rounding; anything further off is a scenario too few or too many.
_ROUNDING = 0.0101
_NOT_WORTH_A_WARNING = 1e-6

_NONE_AT_DESIGN = Message(
    "none is at design load, so none has a probability; set load to design for one",
    "geen enkel scenario is bij ontwerpbelasting, dus geen ervan heeft een kans; zet load bij één scenario op design",
)
_WEIGHT_UNUSED = text(
    "Not at design load, so their length or probability is not used: {names}.",
    "Niet bij ontwerpbelasting, dus hun lengte of kans is niet gebruikt: {names}.",
)
_LENGTHS_UNUSED = Message(
    "The scenarios' lengths are not used, since each has a conditional probability.",
    "De lengten van de scenario's zijn niet gebruikt, omdat elk een conditionele kans heeft.",
)
_CONDITIONAL_PROBABILITIES = Message(
    "the conditional probabilities at design load", "de conditionele kansen bij ontwerpbelasting"
)
_ONLY_SOME = text(
    "some have a {field}, but not {names}; give it for all at design load, or none",
    "sommige hebben een {field}, maar {names} niet; geef die voor alle scenario's bij ontwerpbelasting, of voor geen",
)
_EQUAL_SHARES = Message(
    "The scenarios have no length_km or conditional_probability, so they get equal shares.",
    "De scenario's hebben geen lengte (length_km) of conditionele kans (conditional_probability), dus zij tellen even "
    "zwaar.",
)
_WRONG_TOTAL = text(
    "{probabilities} add up to {total:.4g}; make them add up to 1",
    "{probabilities} tellen op tot {total:.4g}; zorg dat ze optellen tot 1",
)
_SCALED = text(
    "{probabilities} add up to {total:.6g}, and were scaled to 1.",
    "{probabilities} tellen op tot {total:.6g}, en zijn geschaald naar 1.",
)
_ONE_SCENARIO = Message(
    "The weight of the worst case has no effect, since there is only one scenario.",
    "Het gewicht van het ergste geval heeft geen effect, want er is maar één scenario.",
)
_NO_WORST_CASE = Message(
    "worst_case_weight is 0, so the worst case and any scenario above design load do not count.",
    "worst_case_weight is 0, dus het ergste geval en een bovenmaatgevend scenario tellen niet mee.",
)


def conditional_probabilities(scenarios: list[Scenario], warn: Warn) -> np.ndarray:
    """Return each scenario's probability given a flood (Deltares 2011, section 2.3.4).

    Those at design load add up to 1. The others have 0, and count only in the worst case.
    """
    at_design = np.array([each.load == "design" for each in scenarios])
    if not at_design.any():
        raise BadInput(_NONE_AT_DESIGN, "scenarios")
    others = [each for each in scenarios if each.load != "design"]
    if weighted := [each.name for each in others if each.length_km or each.conditional_probability]:
        warn(_WEIGHT_UNUSED.format(names=some(weighted)))
    probabilities = np.zeros(len(scenarios))
    probabilities[at_design] = _design_shares([each for each in scenarios if each.load == "design"], warn)
    return probabilities


def _design_shares(scenarios: list[Scenario], warn: Warn) -> np.ndarray:
    """Return the stated probabilities, or else the shares of the length, or else equal shares."""
    stated = [each.conditional_probability for each in scenarios if each.conditional_probability is not None]
    lengths = [each.length_km for each in scenarios if each.length_km is not None]
    if len(stated) == len(scenarios):
        if lengths:
            warn(_LENGTHS_UNUSED)
        return scaled_to_one(stated, _CONDITIONAL_PROBABILITIES, "scenarios", warn)
    if stated:
        raise _only_some_have("conditional_probability", scenarios)
    if len(lengths) == len(scenarios):
        return formulas.shares_of_length(lengths)
    if lengths:
        raise _only_some_have("length_km", scenarios)
    if len(scenarios) > 1:
        warn(_EQUAL_SHARES)
    return np.full(len(scenarios), 1 / len(scenarios))


def _only_some_have(field: str, scenarios: list[Scenario]) -> BadInput:
    lacking = some(each.name for each in scenarios if getattr(each, field) is None)
    return BadInput(_ONLY_SOME.format(field=field, names=lacking), "scenarios")


def scaled_to_one(probabilities: list[float], called: Message, place: str, warn: Warn) -> np.ndarray:
    """Return probabilities that add up to exactly 1. They are refused at `place` if more than rounding is amiss."""
    total = sum(probabilities)
    if abs(total - 1) > _ROUNDING:
        raise BadInput(_WRONG_TOTAL.format(probabilities=called, total=total), place)
    if abs(total - 1) > _NOT_WORTH_A_WARNING:
        warn(_SCALED.format(probabilities=capitalised(called), total=total))
    return np.array(probabilities) / total


def worst_case_weight(given: IndividualRiskInput, warn: Warn) -> float:
    """Return the weight w of the worst case, and say when it has no effect or leaves the worst case out."""
    is_given = given.worst_case_weight is not None or given.worst_case_decimation_heights is not None
    if is_given and len(given.scenarios) == 1:
        warn(_ONE_SCENARIO)
    elif given.worst_case_weight == 0:
        warn(_NO_WORST_CASE)

    if given.worst_case_decimation_heights is not None:
        return formulas.exact_worst_case_weight(given.worst_case_decimation_heights)
    if given.worst_case_weight is not None:
        return given.worst_case_weight
    return formulas.USUAL_WORST_CASE_WEIGHT
