"""Uncertain quantities as users write them: a number, or an object with a `distribution`."""

import math
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, GetJsonSchemaHandler, Tag, model_validator

from plugins.sdk.messages import Message
from plugins.sdk.models import Model, Text, field, text
from plugins.sdk.probability import Probability

EULER = 0.5772156649015329
LARGEST = 1e15
DISTRIBUTION_NAMES: dict[str, Text] = {
    "normal": text("normal", "normaal"),
    "lognormal": text("lognormal", "lognormaal"),
    "gumbel": text("Gumbel"),
    "weibull": text("Weibull"),
    "uniform": text("uniform"),
    "tabulated": text("tabulated", "tabel"),
}


def _kind_field(kind: str) -> Any:
    return field("Distribution", "Verdeling", kind, choices={kind: DISTRIBUTION_NAMES[kind]})


def _require_kind(schema: dict[str, Any]) -> None:
    # In Python the class says which distribution it is; in JSON only this key does.
    schema["required"] = ["distribution", *schema.get("required", ())]


class Distribution(Model):
    """`lower` and `upper` truncate it. The other parameters are those of the distribution before truncation."""

    model_config = Model.model_config | {"json_schema_extra": _require_kind}

    distribution: str
    lower: float | None = field("Lower bound", "Ondergrens", None)
    upper: float | None = field("Upper bound", "Bovengrens", None)

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if any(isinstance(value, float) and abs(value) > LARGEST for _, value in self):
            raise ValueError(
                Message(
                    "its parameters must lie between {low:g} and {high:g}",
                    "de parameters moeten tussen {low:g} en {high:g} liggen",
                    low=-LARGEST,
                    high=LARGEST,
                )
            )
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise ValueError(
                Message(
                    "lower must lie below upper; for a fixed value, give just the number",
                    "lower moet onder upper liggen; geef voor een vaste waarde alleen het getal",
                )
            )
        return self

    def _centre(self) -> float:
        raise NotImplementedError


class Normal(Distribution):
    distribution: Literal["normal"] = _kind_field("normal")
    mean: float = field("Mean", "Gemiddelde")
    sd: float = field("Standard deviation", "Standaardafwijking", ge=0)

    def _centre(self) -> float:
        return self.mean


class Lognormal(Distribution):
    """`mean` and `sd` are those of the quantity itself, not of its logarithm."""

    distribution: Literal["lognormal"] = _kind_field("lognormal")
    mean: float = field("Mean", "Gemiddelde")
    sd: float = field("Standard deviation", "Standaardafwijking", ge=0)
    shift: float = field("Shift", "Verschuiving", 0.0)

    @model_validator(mode="after")
    def _check_mean(self) -> Self:
        if self.mean <= self.shift:
            raise ValueError(
                Message(
                    "a lognormal mean must lie above its shift of {shift:g}; or use a normal one",
                    "een lognormaal gemiddelde moet boven de verschuiving van {shift:g} liggen; of kies normal",
                    shift=self.shift,
                )
            )
        if self.sd > 1e9 * (self.mean - self.shift):
            raise ValueError(
                Message(
                    "sd is out of all proportion; give it in the unit of the mean",
                    "sd is buiten alle verhouding; geef die in de eenheid van het gemiddelde",
                )
            )
        return self

    def _centre(self) -> float:
        return self.mean


class Gumbel(Distribution):
    """For maxima: F(x) = exp(−exp(−(x − location) / scale))."""

    distribution: Literal["gumbel"] = _kind_field("gumbel")
    location: float = field("Location", "Ligging")
    scale: float = field("Scale", "Schaal", gt=0)

    def _centre(self) -> float:
        return self.location + EULER * self.scale


class Weibull(Distribution):
    """F(x) = 1 − exp(−((x − location) / scale)^shape)."""

    distribution: Literal["weibull"] = _kind_field("weibull")
    scale: float = field("Scale", "Schaal", gt=0)
    shape: float = field("Shape", "Vorm", ge=0.1)
    location: float = field("Location", "Ligging", 0.0)

    def _centre(self) -> float:
        return self.location + self.scale * math.gamma(1 + 1 / self.shape)


class Uniform(Distribution):
    distribution: Literal["uniform"] = _kind_field("uniform")
    lower: float = field("Lower bound", "Ondergrens")
    upper: float = field("Upper bound", "Bovengrens")

    def _centre(self) -> float:
        return (self.lower + self.upper) / 2


class TablePoint(Model):
    value: float = field("Value", "Waarde", ge=-LARGEST, le=LARGEST)
    exceedance_probability: Probability = field("Exceedance probability", "Overschrijdingskans")


class Tabulated(Distribution):
    """A logarithmic table runs on beyond its ends, up to a probability of 1. A linear one runs from 1 to 0."""

    distribution: Literal["tabulated"] = _kind_field("tabulated")
    points: list[TablePoint] = field("Points", "Punten", key="value", min_length=2, max_length=10_000)
    interpolation: Literal["logarithmic", "linear"] = field(
        "Interpolation", "Interpolatie", "logarithmic", choices={"logarithmic": "logaritmisch", "linear": "lineair"}
    )

    @property
    def rising(self) -> list[TablePoint]:
        return sorted(self.points, key=lambda point: point.value)

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        points = self.rising
        for low, high in pairwise(points):
            if high.value == low.value or high.exceedance_probability >= low.exceedance_probability:
                raise ValueError(
                    Message(
                        "give each value once, with a probability that falls as it rises; see {value:g}",
                        "geef elke waarde één keer, met een kans die daalt als de waarde stijgt; zie {value:g}",
                        value=high.value,
                    )
                )
        first = points[0].exceedance_probability
        last = points[-1].exceedance_probability
        if self.interpolation == "linear" and (first, last) != (1, 0):
            raise ValueError(
                Message(
                    "a linear table must run from an exceedance probability of 1 to one of 0",
                    "een lineaire tabel moet lopen van een overschrijdingskans van 1 tot een van 0",
                )
            )
        if self.interpolation == "logarithmic" and last == 0:
            raise ValueError(
                Message(
                    "a probability of 0 has no logarithm; leave it out, or set interpolation to linear",
                    "een kans van 0 heeft geen logaritme; laat die weg, of zet interpolation op linear",
                )
            )
        return self

    def _centre(self) -> float:
        return min(self.points, key=lambda point: abs(point.exceedance_probability - 0.5)).value


def _kind(given: Any) -> str | None:
    if isinstance(given, dict):
        return str(given.get("distribution"))
    if isinstance(given, Distribution):
        return given.distribution
    if isinstance(given, int | float | str) and not isinstance(given, bool):
        return "number"
    return None


NO_QUANTITY = Message(
    "Give a number, or an object whose distribution is normal, lognormal, gumbel, weibull, uniform or tabulated",
    "geef een getal, of een object met als distribution normal, lognormal, gumbel, weibull, uniform of tabulated",
)


class _MarkSchema:
    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {**handler(schema), "x-type": "uncertain"}


Uncertain = Annotated[
    Annotated[float, Tag("number")]
    | Annotated[Normal, Tag("normal")]
    | Annotated[Lognormal, Tag("lognormal")]
    | Annotated[Gumbel, Tag("gumbel")]
    | Annotated[Weibull, Tag("weibull")]
    | Annotated[Uniform, Tag("uniform")]
    | Annotated[Tabulated, Tag("tabulated")],
    Discriminator(
        _kind,
        custom_error_type="uncertain_type",
        custom_error_message=NO_QUANTITY.en,
    ),
    _MarkSchema(),
]


def typical(quantity: float | Distribution) -> float:
    """Return a value in the middle, to check input by: the mean before truncation, kept within the bounds."""
    if not isinstance(quantity, Distribution):
        return quantity
    value = quantity._centre()
    if quantity.lower is not None:
        value = max(value, quantity.lower)
    if quantity.upper is not None:
        value = min(value, quantity.upper)
    return value


def within(low: float, high: float, hint: str) -> AfterValidator:
    """Refuse a typical value outside a range: `Annotated[Uncertain, within(1e-5, 0.05, "give metres")]`."""

    def check(quantity: Any) -> Any:
        if not low <= (value := typical(quantity)) <= high:
            raise ValueError(
                Message(
                    "{value:g} lies outside {low:g} to {high:g}; ",
                    "{value:g} ligt buiten {low:g} tot {high:g}; ",
                    value=value,
                    low=low,
                    high=high,
                )
                + hint
            )
        return quantity

    return AfterValidator(check)
