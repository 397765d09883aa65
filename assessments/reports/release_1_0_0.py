"""What the portal guesses from names, for plugins that were declared as in release 1.0.0.

Those are the declarations that were stored with that release's results, and outside plugins that do not say
`fully_declared=True`. Nothing here applies to any other. Do not add to it: a plugin declares these things itself.
"""

from collections.abc import Sequence
from typing import Any

from plugins.sdk import Text, text
from plugins.sdk.models import Place, labels_of_choices
from plugins.sdk.schemas import Schema
from plugins.standards import mechanisms

NEIGHBOURHOODS_INPUT = "neighbourhoods"
"""The input that holds the boundaries of the neighbourhoods."""

# By the name of a table: the kind of place that its rows are about, and the column with its code.
_PLACES: dict[str, tuple[Place, str]] = {
    "neighbourhoods": ("neighbourhood", "code"),
    "top_three": ("neighbourhood", "code"),
    "areas": ("area", "code"),
    "sections": ("section", "code"),
    "scenarios": ("scenario", "name"),
}


def applies_to(schema: Schema) -> bool:
    """Tell whether a plugin's input or output schema leaves the portal to guess."""
    return not schema.get("x-fully-declared")


def with_guesses(schema: Schema) -> Schema:
    """Return a plugin's schema with the declarations that its names suggest, or as it is if it is fully declared."""
    if not applies_to(schema):
        return schema
    guessed = _model_with_guesses(schema)
    guessed["$defs"] = {name: _model_with_guesses(model) for name, model in schema.get("$defs", {}).items()}
    inputs = guessed.get("properties", {})
    if "ipo_class" in inputs:
        inputs["ipo_class"] = {"x-type": "ipo_class"} | inputs["ipo_class"]
    return guessed


def place_of_rows(table: str, columns: Sequence[str]) -> tuple[Place, str] | None:
    """Guess the kind of place that a table's rows are about, and the column that holds its code."""
    place = _PLACES.get(table)
    if place and place[0] == "neighbourhood":
        return place
    if "section" in columns:
        return "section", "section"
    return place


def _model_with_guesses(model: Schema) -> Schema:
    guessed = dict(model)
    if "enum" in model:
        guessed["x-choices"] = _CHOICE_LABELS
    if "properties" in model:
        guessed["properties"] = {name: _field_with_guesses(name, field) for name, field in model["properties"].items()}
    return guessed


def _field_with_guesses(name: str, field: Schema) -> Schema:
    guessed = dict(field)
    is_rate = name.endswith(("_rate", "growth"))
    if field.get("x-unit") == "1/year" and not is_rate and field.get("x-type") != "probability":
        guessed["x-type"] = "frequency"
    if _mentions(field, "enum") or _mentions(field, "const"):
        guessed.setdefault("x-choices", _CHOICE_LABELS)
    elif _names_a_mechanism(name, field) or _mentions(field, "additionalProperties"):
        guessed.setdefault("x-choices", _MECHANISM_LABELS)
    return guessed


def _names_a_mechanism(name: str, field: Schema) -> bool:
    return name in ("mechanism", "mechanisms", "plugin") or field.get("title", "").lower().endswith("mechanism")


def _mentions(schema: Any, keyword: str) -> bool:
    """Tell whether a keyword stands anywhere in a field's schema, as in its items or the members of its union."""
    if isinstance(schema, dict):
        return keyword in schema or _mentions(list(schema.values()), keyword)
    if isinstance(schema, list):
        return any(_mentions(part, keyword) for part in schema)
    return False


_CHOICES: dict[str, str | Text] = {
    "bishop": text("Bishop"),
    "bligh": text("Bligh"),
    "gumbel": text("Gumbel"),
    "lir": text("LIR"),
    "sellmeijer": text("Sellmeijer"),
    "uplift_van": text("Uplift-Van"),
    "van_dantzig": text("Van Dantzig"),
    "weibull": text("Weibull"),
    "1_to_2_m": "1 tot 2 m",
    "above_2_m": "boven 2 m",
    "above_design": "bovenmaatgevend",
    "assessed": "beoordeeld",
    "assumed": "aangenomen",
    "backward_erosion": "terugschrijdende erosie",
    "below_1_m": "onder 1 m",
    "below_design": "ondermaatgevend",
    "boezem_volume": "boezemvolume",
    "closed": "gesloten",
    "closer_look": "nader onderzoek",
    "coast": "kust",
    "computed": "berekend",
    "continuous": "continu",
    "correlated": "gecorreleerd",
    "cross_section": "doorsnede",
    "damage": "schade",
    "damage_table": "schadetabel",
    "delivered": "aangeleverd",
    "depth_and_rise_rate": "waterdiepte en stijgsnelheid",
    "design": "ontwerpbelasting",
    "deterministic": "deterministisch",
    "dike_ring": "dijkring",
    "dike_ring_part": "dijkringdeel",
    "dry": "droog",
    "earlier_safety_factor": "eerdere veiligheidsfactor",
    "economic": "economisch",
    "evidently_safe": "evident veilig",
    "exponential": "exponentieel",
    "fails": "voldoet niet",
    "first_to_fail": "eerst falende",
    "fixed": "vast",
    "full": "volledig",
    "generalised_pareto": "gegeneraliseerd Pareto",
    "given": "opgegeven",
    "given_mortality": "opgegeven mortaliteit",
    "grid": "raster",
    "group_risk": "groepsrisico",
    "height": "hoogte",
    "high": "hoog",
    "in_force": "vigerend",
    "incomplete": "onvolledig",
    "individual": "individueel",
    "lakes": "meren",
    "large": "groot",
    "largest_scenario": "grootste scenario",
    "linear": "lineair",
    "listed": "zoals opgegeven",
    "logarithmic": "logaritmisch",
    "lognormal": "lognormaal",
    "low": "laag",
    "lower_rivers": "benedenrivieren",
    "lowest_crest": "laagste kruin",
    "mean": "gemiddeld",
    "meets": "voldoet",
    "mortality": "mortaliteit",
    "negligible": "verwaarloosbaar",
    "neighbourhoods": "buurten",
    "no_data": "geen gegevens",
    "no_norm": "geen norm",
    "no_probability": "geen kans berekend",
    "no_result": "geen resultaat",
    "no_value": "geen waarde",
    "none": "geen",
    "normal": "normaal",
    "not_relevant": "niet relevant",
    "not_screened": "niet gescreend",
    "not_simulated": "niet gesimuleerd",
    "one_at_a_time": "één voor één",
    "outside_level": "buitenwaterstand",
    "overflow": "overloop",
    "partly_simulated": "deels gesimuleerd",
    "per_neighbourhood": "per buurt",
    "population": "bevolkingsraster",
    "probabilistic": "probabilistisch",
    "profile": "profiel",
    "refused": "geweigerd",
    "river": "rivier",
    "rule_of_thumb": "vuistregel",
    "same_ring": "zelfde dijkring",
    "sampling": "trekkingen",
    "scenarios": "scenario's",
    "sea": "zee",
    "section": "dijkvak",
    "simulated": "gesimuleerd",
    "simulation": "simulatie",
    "small": "klein",
    "societal": "maatschappelijk",
    "stability": "stabiliteit",
    "steps": "trapsgewijs",
    "tabulated": "tabel",
    "together": "samen",
    "transition": "overgangsgebied",
    "undecided": "onbeslist",
    "uplift": "opbarsten",
    "upper_rivers": "bovenrivieren",
    "water": "water",
}
_CHOICE_LABELS = labels_of_choices(_CHOICES)
_MECHANISM_LABELS = labels_of_choices(mechanisms.LABELS)
