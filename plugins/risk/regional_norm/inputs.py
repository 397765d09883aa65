"""The damage, the norm in force, and what the checks on loss of life need."""

from pydantic import field_validator

from plugins.risk.acceptable_risk.fn_curve import falling
from plugins.risk.acceptable_risk.from_area import FLOOD_PROBABILITY, AreaConsequences
from plugins.risk.acceptable_risk.inputs import Prices, aversion_field, policy_factor_field
from plugins.sdk import Message, Model, Probability, field
from plugins.standards.ipo import IpoClass, allowable_fraction_field

_NORM_OF_ZERO = Message(
    'no levee can meet a norm of 0; give one such as "1/100"',
    'geen kering kan aan een norm van 0 voldoen; geef een norm zoals "1/100"',
)


class Event(Model):
    frequency: Probability = field(
        "Exceedance frequency",
        "Overschrijdingsfrequentie",
        unit="1/year",
        description="Of a flood with at least this many fatalities.",
        description_nl="Van een overstroming met ten minste zoveel slachtoffers.",
    )
    fatalities: float = field("Fatalities", "Slachtoffers", ge=0, le=1e9)


class DesignEconomics(Prices):
    decimation_height: float = field("Decimation height", "Decimeringshoogte", unit="m", ge=0.002, le=10)


class RegionalNormInput(AreaConsequences):
    direct_damage_eur: float | None = field(
        "Direct damage",
        "Directe schade",
        None,
        unit="euro",
        ge=0,
        le=1e15,
        description="By default that of the worst scenario at design load.",
        description_nl="Standaard die van het ergste scenario bij ontwerpbelasting.",
    )
    ipo_class: IpoClass | None = field(
        "IPO class in force",
        "Geldende IPO-klasse",
        None,
        default_from="area:ipo_class",
        description="It governs where it is stricter than the class that the damage asks for.",
        description_nl="Is maatgevend als zij strenger is dan de klasse die bij de schade hoort.",
        meaning="ipo_class",
    )
    exceedance_frequency: Probability | None = field(
        "Norm frequency in force",
        "Geldende normfrequentie",
        None,
        unit="1/year",
        default_from="area:norm_frequency",
        description="By default that of the class in force, or else of the class that the damage asks for.",
        description_nl="Standaard die van de geldende klasse, of anders van de klasse die bij de schade hoort.",
    )
    assembly_norm_frequency: Probability | None = field(
        "Norm frequency of the assembly",
        "Normfrequentie van de assemblage",
        None,
        unit="1/year",
        default_from="area:results.assembly.norm_frequency",
        description="It includes the classes of the sections, and governs where it is the strictest.",
        description_nl="Omvat de klassen van de dijkvakken, en is maatgevend als zij de strengste is.",
    )
    allowable_fraction: float = allowable_fraction_field()
    assessed_flood_probability: Probability | None = field(
        "Assessed flood probability",
        "Berekende overstromingskans",
        None,
        unit="1/year",
        default_from=FLOOD_PROBABILITY,
        description="Tested against the requirement; it changes no norm.",
        description_nl="Wordt aan de eis getoetst en verandert geen norm.",
    )
    max_mortality: Probability | None = field(
        "Highest mortality of a neighbourhood", "Hoogste mortaliteit van een buurt", None
    )
    evacuation_fraction: float = field(
        "Evacuation fraction",
        "Evacuatiefractie",
        0.0,
        ge=0,
        le=1,
        default_from="area:evacuation_fraction",
        description="Goes with the highest mortality. A LIR and fatalities already include evacuation.",
        description_nl="Hoort bij de hoogste mortaliteit. In een LIR en in slachtoffers zit evacuatie al.",
    )
    lir_limit: Probability = field("LIR limit", "LIR-grenswaarde", 1e-5, unit="1/year")
    other_lir: Probability = field(
        "LIR from other defences",
        "LIR door andere keringen",
        0.0,
        unit="1/year",
        description="At the same place, from a primary defence for instance. It uses up part of the limit.",
        description_nl="Op dezelfde plaats, bijvoorbeeld door een primaire kering. Het gaat van de grenswaarde af.",
    )
    events: list[Event] = field(
        "Points of the FN curve",
        "Punten van de FN-curve",
        [],
        max_length=1000,
        description="Under the norm in force. They replace the single number of fatalities.",
        description_nl="Bij de geldende norm. Ze vervangen het ene aantal slachtoffers.",
    )
    policy_factor: float = policy_factor_field()
    aversion: float = aversion_field()
    group_risk_share: float = field(
        "Share of the national group risk", "Aandeel in het landelijke groepsrisico", 1.0, ge=1e-9, le=1
    )
    economic: DesignEconomics | None = field(
        "Costs for the design norm",
        "Kosten voor de ontwerpnorm",
        None,
        description="Gives Van Dantzig's optimum, which replaces an optimal probability from elsewhere.",
        description_nl="Geeft het optimum van Van Dantzig, dat een optimale kans van elders vervangt.",
    )
    optimal_probability: Probability | None = field(
        "Economically optimal flood probability",
        "Economisch optimale overstromingskans",
        None,
        unit="1/year",
        default_from="area:results.optimal_safety.middle_probability",
    )

    @field_validator("events")
    @classmethod
    def _check_falling(cls, events: list[Event]) -> list[Event]:
        falling((event.fatalities, event.frequency) for event in events)
        return events

    @field_validator("exceedance_frequency", "assembly_norm_frequency", "lir_limit", "optimal_probability")
    @classmethod
    def _check_above_zero(cls, value: float | None) -> float | None:
        if value is not None and value < 1e-30:
            raise ValueError(_NORM_OF_ZERO)
        return value
