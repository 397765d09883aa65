"""From the input to the named quantities of each soil scenario."""

from dataclasses import dataclass, field, replace

from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.soil import Foreland, Hinterland, Scenario
from plugins.reliability import exceedance, is_random, mean, probability_of, quantile, to_standard
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, Distribution, Lognormal, Message, text, typical

# The defaults of WBI 2017.
RESPONSE_FACTOR = Lognormal(mean=0.7, sd=0.1)
HEAVE_GRADIENT = Lognormal(mean=0.5, sd=0.1)

CALIBRATED_D70 = (150e-6, 430e-6)  # m
USUAL_PERMEABILITY = (1e-6, 2e-3)  # m/s
THICKEST_USUAL_COVER = 15.0  # m
WIDEST_SPREAD = 10.0
"""A standard deviation of more than this many times the mean is taken for a slip of the unit."""
WIDEST_LEVEL_SPREAD = 2.0
"""The same for a level, in m: its mean depends on the datum, and says nothing of its spread."""

LEVELS = ("exit_level", "polder_level")
_REPLACEABLE = [name for name in Scenario.model_fields if name not in ("name", "probability")]
_SAME_IN_EVERY_SCENARIO = ("polder_level", "uplift_model_factor", "erosion_model_factor")
_WAYS_TO_GIVE_RESPONSE = {"response_factor", "hinterland"}
_MAY_BE_ZERO = ("cover_thickness", "foreland.resistance_days", "hinterland.exit_distance")
# The quantities that are unfavourable at zero. For the others, cutting off at zero is on the safe side.
_RESISTANCES = (*_MAY_BE_ZERO, "foreland.length", "seepage_length", "d70", "erosion_model_factor")
_NEXT_TO_ZERO = 1e-9
_NEGLIGIBLE_PROBABILITY = 1e-10

_RESPONSE_TWICE = Message(
    "the hinterland already gives the response factor; keep one of the two",
    "de dempingsfactor volgt al uit het achterland; houd een van beide over",
)
_SEALED_WITHOUT_HINTERLAND = Message(
    "a sealed canal acts on the computed response factor; describe the hinterland",
    "een afgesloten kanaalbodem werkt op de berekende dempingsfactor; beschrijf het achterland",
)
_SEALED_CANAL = Message(
    "the entry resistance of a sealed canal bed, λ·coth(B/2λ)",
    "de intredeweerstand van een afgesloten kanaalbodem, λ·coth(B/2λ)",
)
_NO_UNIT_WEIGHT = Message(
    "give the saturated unit weight of the cover, or a cover_thickness of 0",
    "geef het verzadigde volumegewicht van de deklaag op, of een cover_thickness van 0",
)
_DEFAULT_RESPONSE = Message(
    "There is no response_factor or hinterland, so WBI's default is used: mean 0.7, sd 0.1.",
    "response_factor en hinterland ontbreken, dus de standaardwaarde van het WBI is gebruikt: gemiddelde 0,7, "
    "standaardafwijking 0,1.",
)
_WIDE_SPREAD = text(
    "its spread of {spread:g} is out of all proportion; give it in the unit of the mean",
    "de spreiding van {spread:g} is buiten alle verhouding; geef die in de eenheid van het gemiddelde",
)
_CUT_OFF = text(
    "{name} would be negative with a probability of {probability:.2g}, so it is cut off at zero.",
    "{name} zou met een kans van {probability:.2g} negatief zijn, en is daarom afgekapt op nul.",
)
_UNCALIBRATED_D70 = text(
    "A d70 of {micrometres:.0f} µm lies outside the range of about 150 to 430 µm (unverified) "
    "for which Sellmeijer's rule was calibrated.",
    "Een d70 van {micrometres:.0f} µm ligt buiten het bereik van ongeveer 150 tot 430 µm (niet geverifieerd) "
    "waarvoor de rekenregel van Sellmeijer is gekalibreerd.",
)
_UNUSUAL_PERMEABILITY = text(
    "A permeability of {permeability:.3g} m/s is unusual for sand. Check that it is not in m/day.",
    "Een doorlatendheid van {permeability:.3g} m/s is ongebruikelijk voor zand. "
    "Controleer of die niet in m/dag is opgegeven.",
)
_THICK_COVER = text(
    "A cover of {cover:.3g} m is unusually thick. Check that cover_thickness is in metres.",
    "Een deklaag van {cover:.3g} m is ongewoon dik. Controleer of cover_thickness in meters staat.",
)

_SoilFields = dict[str, Quantity | Foreland | Hinterland]


@dataclass(frozen=True)
class Subsoil:
    """One soil scenario, with its probability as `weight`. A cross-section without scenarios is one without a name."""

    name: str | None
    weight: float
    quantities: dict[str, Quantity]
    """By their place in the input, such as "d70" and "foreland.length"."""
    sealed_canal: bool
    uncut: dict[str, Quantity] = field(default_factory=dict)
    """As they were given, the distributions that `quantities` has cut off at zero."""

    def means(self) -> dict[str, float]:
        return {name: mean(quantity) for name, quantity in self.quantities.items()}

    def lengthened(self, extra: float) -> "Subsoil":
        """Return this subsoil with a seepage path that is `extra` m longer."""
        return replace(self, quantities=self.quantities | {"extra_seepage_length": extra})

    def parts(self) -> list["Subsoil"]:
        """Split off the chance that a resistance is absent, as a subsoil of its own with a share of the weight.

        Cutting a distribution off at zero spreads that chance over the other values, which alone would turn a wider
        spread into a thicker cover. FORM cannot settle on the kink of max(x, 0), so both sides are computed apart.
        """
        parts = [self]
        for name, quantity in self.uncut.items():
            absent = float(probability_of(-to_standard(quantity, 0.0)))
            if name in _RESISTANCES and absent > _NEGLIGIBLE_PROBABILITY:
                parts = [half for part in parts for half in part._with_and_without(name, absent)]
        return [part for part in parts if part.weight >= _NEGLIGIBLE_PROBABILITY * self.weight]

    def _with_and_without(self, name: str, absent: float) -> list["Subsoil"]:
        without = self.quantities | {name: least_value(name)}
        return [
            replace(self, weight=self.weight * (1 - absent)),
            replace(self, weight=self.weight * absent, quantities=without),
        ]


def least_value(name: str) -> float:
    """Return what stands for a value of zero or less: zero itself, or next to it where a formula divides by it."""
    if name in _MAY_BE_ZERO:
        return 0.0
    return _NEXT_TO_ZERO


def subsoils(given: PipingInput, context: Context) -> list[Subsoil]:
    """Return the subsoil of each scenario, with weights that sum to 1, or else that of the cross-section."""
    of_cross_section = _soil_fields(given)
    if not given.scenarios:
        return [_subsoil(None, 1.0, of_cross_section, given, context)]
    total = sum(scenario.probability for scenario in given.scenarios)
    soils = []
    for index, scenario in enumerate(given.scenarios):
        fields = _with_changes(of_cross_section, _soil_fields(scenario))
        try:
            soils.append(_subsoil(scenario.name, scenario.probability / total, fields, given, context))
        except BadInput as error:
            raise error.within(f"scenarios[{index}]") from None
    return soils


def _soil_fields(given: PipingInput | Scenario) -> _SoilFields:
    """Return the fields that a scenario may replace, as far as they are filled in."""
    return {name: getattr(given, name) for name in _REPLACEABLE if getattr(given, name) is not None}


def _with_changes(fields: _SoilFields, changes: _SoilFields) -> _SoilFields:
    # Either way of giving the response replaces the other.
    if changes.keys() & _WAYS_TO_GIVE_RESPONSE:
        fields = {name: value for name, value in fields.items() if name not in _WAYS_TO_GIVE_RESPONSE}
    return fields | changes


def _subsoil(name: str | None, weight: float, fields: _SoilFields, given: PipingInput, context: Context) -> Subsoil:
    foreland = fields.get("foreland")
    sealed_canal = isinstance(foreland, Foreland) and foreland.sealed_canal
    # The order of the quantities is that of the random draws.
    quantities = _flattened(fields)
    _check_response(fields, sealed_canal, context)
    _check_cover(quantities["cover_thickness"], fields, given, context)
    for shared in _SAME_IN_EVERY_SCENARIO:
        if getattr(given, shared) is not None:
            quantities[shared] = getattr(given, shared)
    quantities["critical_heave_gradient"] = given.critical_heave_gradient or HEAVE_GRADIENT
    if "hinterland" not in fields:
        quantities.setdefault("response_factor", RESPONSE_FACTOR)

    possible = {key: _physically_possible(key, quantity, context) for key, quantity in quantities.items()}
    _warn_if_unusual(possible, context)
    uncut = {key: quantity for key, quantity in quantities.items() if quantity is not possible[key]}
    return Subsoil(name, weight, possible, sealed_canal, uncut)


def _flattened(fields: _SoilFields) -> dict[str, Quantity]:
    """Return the quantities, with those of the foreland and the hinterland under names such as "foreland.length"."""
    quantities: dict[str, Quantity] = {}
    for name, value in fields.items():
        if isinstance(value, Foreland | Hinterland):
            quantities |= {f"{name}.{inner}": quantity for inner, quantity in value if inner != "sealed_canal"}
        else:
            quantities[name] = value
    return quantities


def _check_response(fields: _SoilFields, sealed_canal: bool, context: Context) -> None:
    if "response_factor" in fields and "hinterland" in fields:
        raise BadInput(_RESPONSE_TWICE, "response_factor")
    if sealed_canal and "hinterland" not in fields:
        raise BadInput(_SEALED_WITHOUT_HINTERLAND, "hinterland")
    if sealed_canal:
        context.warn_unverified(_SEALED_CANAL)


def _check_cover(thickness: Quantity, fields: _SoilFields, given: PipingInput, context: Context) -> None:
    has_cover = is_random(thickness) or typical(thickness) > 0
    if has_cover and "cover_unit_weight" not in fields:
        raise BadInput(_NO_UNIT_WEIGHT, "cover_unit_weight")
    # Without a cover, the response still decides whether the head rises from the polder level to the exit.
    response_counts = has_cover or given.polder_level is not None
    if response_counts and not fields.keys() & _WAYS_TO_GIVE_RESPONSE:
        context.warn(_DEFAULT_RESPONSE)


def _physically_possible(name: str, quantity: Quantity, context: Context) -> Quantity:
    """Return the quantity itself, or a copy that is cut off at zero. Refuse a spread that is a slip of the unit."""
    if not isinstance(quantity, Distribution) or not is_random(quantity):
        return quantity
    try:
        _check_spread(name, quantity)
        if name not in LEVELS:
            quantity = _not_negative(name, quantity, context)
        # Refuses bounds that leave nothing.
        quantile(quantity, 0.5)
    except BadInput as error:
        raise error.within(name) from None
    return quantity


def _check_spread(name: str, quantity: Distribution) -> None:
    spread = getattr(quantity, "sd", None) or getattr(quantity, "scale", 0)
    if name in LEVELS:
        widest = WIDEST_LEVEL_SPREAD
    else:
        widest = WIDEST_SPREAD * (typical(quantity) or 1)
    if spread > widest:
        raise BadInput(_WIDE_SPREAD.format(spread=spread))


def _not_negative(name: str, quantity: Distribution, context: Context) -> Distribution:
    if quantile(quantity, 1e-80) >= 0:
        return quantity
    negative = 1 - float(exceedance(quantity, 0.0))
    if negative > 1e-3:
        context.warn(_CUT_OFF, name=name, probability=negative)
    return quantity.model_copy(update={"lower": 0.0})


def _warn_if_unusual(quantities: dict[str, Quantity], context: Context) -> None:
    d70 = mean(quantities["d70"])
    finest, coarsest = CALIBRATED_D70
    if not finest <= d70 <= coarsest:
        context.warn(_UNCALIBRATED_D70, micrometres=d70 * 1e6)
    permeability = mean(quantities["permeability"])
    tightest, most_open = USUAL_PERMEABILITY
    if not tightest <= permeability <= most_open:
        context.warn(_UNUSUAL_PERMEABILITY, permeability=permeability)
    cover = mean(quantities["cover_thickness"])
    if cover > THICKEST_USUAL_COVER:
        context.warn(_THICK_COVER, cover=cover)
