"""From the input to one model per ring part."""

from typing import Any

from plugins.risk.acceptable_risk.from_area import mean_damage_eur
from plugins.risk.acceptable_risk.unused import stated, warn_of_replaced
from plugins.risk.optimal_safety.inputs import OptimalSafetyInput, Part, Ring
from plugins.risk.optimal_safety.model import RingModel
from plugins.risk.optimal_safety.planning import highest_useful
from plugins.sdk import BadInput, Context, Message, Problem, joined
from plugins.sdk.validation import REQUIRED

WHOLE_RING = "ring"
_NEVER_SHARED = ("flood_probability", "curves", "fixed_cost", "cost_per_metre")
_FROM_CURVES = ("damage", "alpha", "mu")
_IMPLAUSIBLE_COST = 1e5  # million euro: no ring costs a hundred billion to raise
_LARGEST_EXPONENT = 200
_HIGHEST_PLAN = 100  # m


def models_of(given: OptimalSafetyInput, context: Context) -> dict[str, RingModel]:
    _warn_of_unused(given, context)
    if not given.parts:
        return {WHOLE_RING: _model(given, given, context)}
    if unused := [name for name in _NEVER_SHARED if getattr(given, name) is not None]:
        context.warn(
            Message(
                "Each part has its own flood probability and costs, so the ring's are not used: {names}.",
                "Elk deel heeft een eigen overstromingskans en eigen kosten, dus die van de dijkring zijn niet "
                "gebruikt: {names}.",
                names=", ".join(unused),
            )
        )
    models = {}
    for index, part in enumerate(given.parts):
        try:
            models[part.name] = _model(_completed(part, given), given, context)
        except BadInput as error:
            raise error.within(f"parts[{index}]") from None
    return models


def _warn_of_unused(given: OptimalSafetyInput, context: Context) -> None:
    """Name the scenarios and the ring's shared values where nothing falls back on them."""
    rings: list[Ring] = [_completed(part, given) for part in given.parts] or [given]
    if all(ring.curves or ring.damage is not None for ring in rings):
        replacement = "damage"
        if all(ring.curves for ring in rings):
            replacement = "curves"
        warn_of_replaced(stated(given, "scenarios"), replacement, context)
    if given.parts:
        shared = stated(given, *(name for name in Ring.model_fields if name not in _NEVER_SHARED))
        unused = [name for name in shared if not any(_takes_from_ring(part, name) for part in given.parts)]
        warn_of_replaced(unused, "parts", context)


def _takes_from_ring(part: Part, name: str) -> bool:
    """Tell whether the part takes this field from the ring. What its own curves give, it does not."""
    if name in _NEVER_SHARED or (part.curves and name in _FROM_CURVES):
        return False
    return getattr(part, name) is None


def _completed(part: Part, ring: Ring) -> Ring:
    missing = [name for name in Ring.model_fields if _takes_from_ring(part, name)]
    return part.model_copy(update={name: getattr(ring, name) for name in missing})


def _model(ring: Ring, given: OptimalSafetyInput, context: Context) -> RingModel:
    if ring.curves:
        values = _from_curves(ring, context)
    else:
        values = _from_numbers(ring, given, context)
    values |= {"fixed_cost": ring.fixed_cost, "cost_per_metre": ring.cost_per_metre}
    if missing := [name.removeprefix("mean_") for name, value in values.items() if value is None]:
        raise BadInput(Problem(name, REQUIRED) for name in missing)
    if ring.level_rise is None:
        context.warn(
            Message(
                "No level_rise is given, so the water level and the ground are taken to stay as they are.",
                "Er is geen level_rise opgegeven, dus waterstand en maaiveld blijven zoals ze zijn.",
            )
        )
    damage_growth = (ring.zeta or 0) + (ring.epsilon or 0)
    _check_theta(values["alpha"], damage_growth, context)
    if not ring.curves:
        values["mean_damage"] *= _mean_over_smallest(values["alpha"], (ring.epsilon or 0) + (ring.mu or 0))
    model = RingModel(
        **values,
        cost_growth=ring.cost_growth or 0,
        damage_growth=damage_growth,
        level_rise=ring.level_rise or 0,
        economic_growth=given.economic_growth,
        discount_rate=given.discount_rate,
        horizon=given.horizon,
    )
    _check_range(model)
    if max(model.fixed_cost, model.cost_per_metre) > max(_IMPLAUSIBLE_COST, model.mean_damage):
        context.warn(
            Message(
                "The costs look like euros and the damage like millions; give both in million euro.",
                "De kosten lijken in euro's en de schade in miljoenen; geef beide in miljoen euro.",
            )
        )
    return model


def _from_numbers(ring: Ring, given: OptimalSafetyInput, context: Context) -> dict[str, Any]:
    damage = ring.damage
    if damage is None and (in_euro := mean_damage_eur(given.scenarios, context)):
        damage = in_euro / 1e6
        context.warn(
            Message(
                "The damage is the scenarios' mean, {damage:.4g} million euro, so costs must be in millions too.",
                "De schade is het gemiddelde van de scenario's, {damage:.4g} miljoen euro, dus ook de kosten moeten "
                "in miljoenen zijn.",
                damage=damage,
            )
        )
    return {"flood_probability": ring.flood_probability, "mean_damage": damage, "alpha": ring.alpha}


def _from_curves(ring: Ring, context: Context) -> dict[str, Any]:
    # Here, since only the curves need SciPy.
    from plugins.risk.optimal_safety.curves import integrate

    assert ring.curves
    if ring.mu:
        raise BadInput(
            Message(
                "the damage curve already says how damage grows with overflow depth; leave mu out",
                "de schadecurve zegt al hoe de schade met de overloophoogte groeit; laat mu weg",
            ),
            "mu",
        )
    if replaced := [name for name in ("flood_probability", "damage") if getattr(ring, name) is not None]:
        context.warn(
            Message(
                "The curves replace {names}.",
                "De curves vervangen {names}.",
                names=joined(replaced, Message(" and ", " en ")),
            )
        )
    try:
        found = integrate(ring.curves, context)
    except BadInput as error:
        raise error.within("curves") from None
    if ring.alpha and abs(ring.alpha / found.alpha - 1) > 0.1:
        context.warn(
            Message(
                "The given alpha of {given:.3g} is used, though the curves give {found:.3g}.",
                "De opgegeven alpha van {given:.3g} is gebruikt, hoewel de curves {found:.3g} geven.",
                given=ring.alpha,
                found=found.alpha,
            )
        )
    return found._asdict() | {"alpha": ring.alpha or found.alpha}


def _mean_over_smallest(alpha: float, growth: float) -> float:
    """Return the mean damage over that of the smallest flood: α/(α − ε) in equation 2.6, and α/(α − μ) in 5.2."""
    if growth >= alpha:
        reason = Message(
            "damage then grows faster with the water level than its probability falls, and its mean is infinite",
            "de schade groeit dan sneller met de waterstand dan de kans daalt, en het gemiddelde is oneindig",
        )
        raise BadInput(
            Message(
                "epsilon + mu is {growth:g} and must stay below alpha ({alpha:g}): {reason}",
                "epsilon + mu is {growth:g} en moet onder alpha ({alpha:g}) blijven: {reason}",
                growth=growth,
                alpha=alpha,
                reason=reason,
            )
        )
    return alpha / (alpha - growth)


def _check_theta(alpha: float, damage_growth: float, context: Context) -> None:
    if alpha - damage_growth <= 1e-9 * alpha:
        raise BadInput(
            Message(
                "theta (θ) = alpha − zeta − epsilon is {theta:.4g} and must be above 0: a higher dike would add "
                "as much damage as it takes away in probability, so there is no optimum. Give all three per "
                "metre",
                "theta (θ) = alpha − zeta − epsilon is {theta:.4g} en moet boven 0 liggen: een hogere dijk zou "
                "evenveel schade toevoegen als hij aan kans wegneemt, dus er is geen optimum. Geef alle drie per "
                "meter",
                theta=alpha - damage_growth,
            )
        )
    if alpha < 0.2:
        context.warn(
            Message(
                "An alpha of {alpha:g} looks like one per centimetre; all heights here are in metres.",
                "Een alpha van {alpha:g} lijkt per centimeter te zijn; alle hoogten zijn hier in meters.",
                alpha=alpha,
            )
        )


def _check_range(model: RingModel) -> None:
    if model.flood_probability < 1e-30:
        raise BadInput(
            Message(
                "with no probability of a flood there is nothing to optimise",
                "zonder kans op een overstroming valt er niets te optimaliseren",
            ),
            "flood_probability",
        )
    if (abs(model.alpha * model.level_rise) + abs(model.economic_growth)) * model.horizon > _LARGEST_EXPONENT:
        raise BadInput(
            Message(
                "the risk changes beyond all meaning by then; shorten it, or check level_rise and alpha",
                "het risico verandert tegen die tijd onzinnig veel; verkort de horizon, of controleer level_rise "
                "en alpha",
            ),
            "horizon",
        )
    top = highest_useful(model)
    if top > _HIGHEST_PLAN or top * max(model.alpha, model.theta) > 2 * _LARGEST_EXPONENT:
        raise BadInput(
            Message(
                "the dike would be raised by up to {top:.0f} m; check that heights are in metres and money in one unit",
                "de dijk zou tot {top:.0f} m worden verhoogd; controleer of hoogten in meters zijn en geld in "
                "één eenheid",
                top=top,
            )
        )
