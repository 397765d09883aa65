"""The input: a slope with its check, and what turns that into an annual probability."""

from collections import Counter
from typing import Annotated, Self

from pydantic import model_validator

from plugins.levee import CharacteristicPoints, characteristic_points_field
from plugins.mechanisms.inputs import Correlation, CurveInput
from plugins.mechanisms.macrostability import option_inputs as options
from plugins.mechanisms.macrostability import soil_inputs as soil
from plugins.mechanisms.macrostability.option_inputs import METHOD_CHOICES
from plugins.sdk import BadInput, File, Message, Model, Uncertain, field, text, within
from plugins.sdk.messages import number
from plugins.standards.ipo import IpoClass

MIN_SLIP_DEPTH = 1.5  # m
MOST_SITUATIONS = 300

_IN_METRES = Message("give metres", "geef meters")
_AS_FACTOR = Message("give a factor such as 1.05", "geef een factor zoals 1,05")
_TWO_MODELS = Message(
    "stix holds the whole model; leave out one of the two",
    "stix bevat het hele model; laat een van de twee weg",
)
_NO_SURFACE = Message(
    "give the surface, or a D-Stability project in stix",
    "geef het maaiveld op, of een D-Stability-project in stix",
)
_REQUIRED_WITHOUT_STIX = Message(
    "this field is required, unless stix gives the model",
    "dit veld is verplicht, tenzij stix het model levert",
)
_LINE_NEEDED = Message("head_lines and daily_water need it", "head_lines en daily_water hebben deze lijn nodig")
_EITHER = text("give either this or {other}", "geef óf dit op, óf {other}")
_PLANE_WITH_BISHOP = Message(
    "slip_plane is for uplift_van; Bishop takes a circle",
    "slip_plane hoort bij uplift_van; geef voor Bishop circle op",
)
_SUM_NOT_ONE = text(
    "the probabilities sum to {total:.4g}; add the missing case, or make them sum to 1",
    "de kansen tellen op tot {total:.4g}; voeg de ontbrekende situatie toe, of laat ze optellen tot 1",
)
_ONE_LEVEL = Message("a curve needs two levels or more", "voor een curve zijn minstens twee waterstanden nodig")
_LINES_TWICE = Message(
    "with phreatic_cases, each level's line is derived; give only levels",
    "met phreatic_cases wordt de lijn bij elke waterstand afgeleid; geef alleen waterstanden",
)
_HEADS_TWICE = Message(
    "a level's head_lines would replace those of phreatic_cases; give them in the cases, with a response",
    "de head_lines van een waterstand zouden die van phreatic_cases vervangen; geef ze in de situaties op, met een "
    "response",
)
_DESIGN_LINE_NEEDED = Message("give the line for the design check as well", "geef ook de lijn voor de toets op")
_TOO_MANY = text(
    "levels × cases may be {most} at most; give fewer",
    "waterstanden × situaties mag hoogstens {most} zijn; geef er minder",
)
_STANDS_TWICE = text("{name} stands twice; give each once", "{name} staat er twee keer; geef elk één keer")


class SlopeInput(Model):
    """All that the safety factor and its check depend on. Water is on the left, and soil slides to the right."""

    surface_line: soil.Polyline | None = field(
        "Surface line",
        "Maaiveldlijn",
        None,
        unit="m",
        description="Points [x, z], from the water to the polder.",
        description_nl="Punten [x, z], van het water naar de polder.",
        default_from="section:inputs.surface",
    )
    surface_file: options.SurfaceFile | None = field("Surface line from DAM", "Maaiveldlijn uit DAM", None)
    characteristic_points: CharacteristicPoints = characteristic_points_field()
    bottom: soil.LineOrLevel | None = field("Bottom", "Onderkant", None, unit="m NAP", **soil.LINE_HELP)
    layers: list[soil.Layer] = field(
        "Layers, from the top down", "Lagen, van boven naar beneden", [], key="name", max_length=soil.MOST_LAYERS
    )
    soil_table: File | None = field("Soil table", "Grondsoortentabel", None)
    phreatic_line: soil.LineOrLevel | None = field(
        "Phreatic line",
        "Freatische lijn",
        None,
        unit="m NAP",
        description="Where it lies above the surface, there is free water.",
        description_nl="Waar zij boven het maaiveld ligt, staat open water.",
    )
    head_lines: soil.HeadLines = field("Head lines", "Stijghoogtelijnen", [])
    daily_water: soil.Groundwater | None = field(
        "Daily groundwater",
        "Dagelijkse grondwaterstand",
        None,
        description="The POP is counted from the stresses under this water, without loads.",
        description_nl="De POP telt vanaf de spanningen bij deze grondwaterstand, zonder belastingen.",
    )
    loads: soil.Loads = field("Loads", "Belastingen", [])
    stix: options.Stix | None = field(
        "D-Stability project",
        "D-Stability-project",
        None,
        description="In place of the surface, layers, water and loads.",
        description_nl="In plaats van maaiveld, lagen, water en belastingen.",
    )
    method: options.Method | None = field(
        "Method",
        "Methode",
        None,
        description="That of the given surface or file. Otherwise Bishop, or Uplift-Van where the cover can lift.",
        description_nl="Die van het glijvlak of bestand. Anders Bishop, of Uplift-Van als de deklaag kan opdrijven.",
        choices=METHOD_CHOICES,
    )
    circle: options.Circle | None = field("Fixed slip circle", "Vaste glijcirkel", None)
    slip_plane: options.SlipPlane | None = field("Fixed Uplift-Van surface", "Vast Uplift-Van-glijvlak", None)
    search: options.SearchLimits | None = field("Limits of the search", "Grenzen van het zoekgebied", None)
    min_slip_depth: Annotated[float, within(0, 50, _IN_METRES)] | None = field(
        "Smallest slip depth",
        "Minimale glijvlakdiepte",
        None,
        unit="m",
        description="In a search: 1.5 m, or that of the D-Stability project.",
        description_nl="Bij het zoeken: 1,5 m, of die van het D-Stability-project.",
    )
    min_m_alpha: float = field(
        "Smallest mα",
        "Minimale mα",
        0.2,
        description="The search skips surfaces that rise so steeply that cos α + sin α tan φ / F is less.",
        description_nl=(
            "Het zoeken slaat glijvlakken over die zo steil uittreden dat cos α + sin α tan φ / F kleiner is."
        ),
        unverified=True,
        ge=0,
        le=0.9,
    )
    slices: int = field("Least number of slices", "Minimaal aantal lamellen", 50, ge=10, le=500)
    ipo_class: IpoClass | None = field(
        "IPO class",
        "IPO-klasse",
        None,
        default_from=("section:ipo_class_in_force", "area:ipo_class"),
        meaning="ipo_class",
    )
    damage_factors: options.DamageFactors | None = field("Damage factors γn", "Schadefactoren γn", None)
    model_factor: Annotated[Uncertain, within(0.5, 2, _AS_FACTOR)] | None = field(
        "Model factor γd",
        "Modelfactor γd",
        None,
        description="1.00 for Bishop and 1.05 for Uplift-Van unless given. The check takes a distribution's 95% value.",
        description_nl="Zonder opgave 1,00 (Bishop) of 1,05 (Uplift-Van). De toets neemt de 95%-waarde.",
        unverified=True,
    )
    schematisation_factor: options.Factor = field(
        "Schematisation factor γb", "Schematiseringsfactor γb", 1.2, unverified=True
    )
    material_factors: options.MaterialFactors | None = field(
        "Material factors",
        "Materiaalfactoren",
        None,
        description="In the check they divide each number, and each distribution's 5% value. 1 unless given.",
        description_nl="In de toets delen ze elk getal en de 5%-waarde van elke verdeling. Zonder opgave 1.",
    )
    uplift_safety: options.Factor = field(
        "Uplift safety that the cover needs",
        "Opdrukveiligheid die de deklaag nodig heeft",
        1.2,
        description="Where it has less, a cover thinner than 4 m has no strength, and circles overrate the stability.",
        description_nl=(
            "Daaronder heeft een deklaag dunner dan 4 m geen sterkte, en overschatten cirkels de stabiliteit."
        ),
        unverified=True,
    )

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        own = ("surface_file", "bottom", "layers", "soil_table", "phreatic_line", "head_lines", "daily_water", "loads")
        if self.stix:
            if given := [name for name in own if getattr(self, name) not in (None, [])]:
                raise BadInput(_TWO_MODELS, given[0])
            return self
        if self.surface_line is None and self.surface_file is None:
            raise BadInput(_NO_SURFACE, "surface_line")
        for name in ("bottom", "layers"):
            if getattr(self, name) in (None, []):
                raise BadInput(_REQUIRED_WITHOUT_STIX, name)
        if self.phreatic_line is None and (self.head_lines or self.daily_water):
            raise BadInput(_LINE_NEEDED, "phreatic_line")
        return self

    @model_validator(mode="after")
    def _check_surface(self) -> Self:
        given = [name for name in ("circle", "slip_plane", "search") if getattr(self, name)]
        if len(given) > 1:
            raise BadInput(_EITHER.format(other=given[0]), given[1])
        if self.slip_plane and self.method == "bishop":
            raise BadInput(_PLANE_WITH_BISHOP, "method")
        return self


class MacrostabilityInput(CurveInput, SlopeInput):
    correlations: list[Correlation] = field("Correlations", "Correlaties", [], max_length=200)
    fragility_levels: list[soil.FragilityLevel] = field(
        "Levels of the fragility curve",
        "Waterstanden van de fragiliteitscurve",
        [],
        description="Chosen from the water-level statistics unless given.",
        description_nl="Zonder opgave gekozen uit de waterstandsstatistiek.",
        key="level",
        max_length=25,
    )
    traffic_cases: list[soil.TrafficCase] = field(
        "Traffic cases",
        "Verkeerssituaties",
        [],
        description="The traffic during the year's governing situation, with probabilities that sum to 1.",
        description_nl="Het verkeer tijdens de maatgevende situatie van het jaar, met kansen die optellen tot 1.",
        key="name",
        max_length=10,
    )
    phreatic_cases: list[soil.PhreaticCase] = field(
        "Phreatic cases",
        "Freatische situaties",
        [],
        description="The year's highest phreatic line, with probabilities that sum to 1.",
        description_nl="De hoogste freatische lijn van het jaar, met kansen die optellen tot 1.",
        key="name",
        max_length=10,
    )

    @property
    def combination_count(self) -> int:
        """The number of load combinations: each traffic case with each phreatic case."""
        return max(len(self.traffic_cases), 1) * max(len(self.phreatic_cases), 1)

    @model_validator(mode="after")
    def _check_cases(self) -> Self:
        for name in ("traffic_cases", "phreatic_cases"):
            cases = getattr(self, name)
            _check_unique([case.name for case in cases], name)
            total = sum(case.probability for case in cases)
            if cases and abs(total - 1) > 1e-3:
                raise BadInput(_SUM_NOT_ONE.format(total=total), name)
        return self

    @model_validator(mode="after")
    def _check_levels(self) -> Self:
        levels = self.fragility_levels
        # Adding 0 turns −0 into 0.
        _check_unique([number(each.level + 0, ".3f") for each in levels], "fragility_levels")
        if len(levels) == 1:
            raise BadInput(_ONE_LEVEL, "fragility_levels")
        if self.phreatic_cases and any(each.phreatic_line is not None for each in levels):
            raise BadInput(_LINES_TWICE, "fragility_levels")
        cases_have_heads = any(case.head_lines is not None for case in self.phreatic_cases)
        if cases_have_heads and any(each.head_lines is not None for each in levels):
            raise BadInput(_HEADS_TWICE, "fragility_levels")
        if (levels or self.phreatic_cases) and self.phreatic_line is None and not self.stix:
            raise BadInput(_DESIGN_LINE_NEEDED, "phreatic_line")
        if len(levels) * self.combination_count > MOST_SITUATIONS:
            raise BadInput(_TOO_MANY.format(most=MOST_SITUATIONS), "fragility_levels")
        return self


def _check_unique(names: list[str], place: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise BadInput(_STANDS_TWICE.format(name=name), place)
