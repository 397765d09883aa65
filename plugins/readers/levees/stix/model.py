"""The model of a calculation. Whatever it uses that we cannot compute is refused by name."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from pydantic.alias_generators import to_snake

from plugins.readers.core.problems import Problems
from plugins.readers.levees.stix import parts
from plugins.readers.levees.stix.documents import Document, Documents, P, Part
from plugins.readers.levees.stix.project import Calculation, StageIds
from plugins.readers.levees.stix.soils import Soil, read_soil
from plugins.sdk import BadInput, Message, text

_STAGE = text("{file}, stage {number}", "{file}, fase {number}")
_NO_SOILS = Message("soils.json is missing; save the project again", "soils.json ontbreekt; sla het project opnieuw op")
_NO_LAYERS = Message(
    "it has no soil layers; draw the geometry in D-Stability first",
    "deze fase heeft geen grondlagen; teken eerst de geometrie in D-Stability",
)
_TOO_MANY_POINTS = text(
    "its layers have more than {most:,} points; thin them out",
    "de lagen hebben meer dan {most:,} punten; dun ze uit",
)
_NOT_SUPPORTED = text(
    "not supported: {what}; take it out, or set recompute to false for the stored result",
    "niet ondersteund: {what}; haal dit weg, of zet recompute op false voor het opgeslagen resultaat",
)
_NO_SOIL = text("the layer {name!r} has no soil; give it one", "de laag {name!r} heeft geen grondsoort; ken er een toe")
_NO_HEAD_LINE = text(
    "there is no head line with the id {wanted}; save the project again",
    "er is geen stijghoogtelijn met het id {wanted}; sla het project opnieuw op",
)
_STRAY_STATE_POINT = Message(
    "a state point lies in no layer; move or remove it",
    "een toestandspunt (state point) ligt in geen enkele laag; verplaats of verwijder het",
)
# What a stage may hold beyond the parts that are read. Any other keeps D-Stability's own word.
_DUTCH_FOR_PART = {
    "Earthquake": "een aardbeving",
    "ForbiddenLines": "verboden lijnen",
    "Geotextiles": "geotextielen",
    "LineLoads": "lijnlasten",
    "Nails": "nagels",
    "Trees": "bomen",
}


@dataclass(frozen=True)
class StixStage:
    """The documents of one stage. `soils` has one for each layer. `place` names the stage in messages."""

    place: str
    layers: list[parts.Shape]
    soils: list[Soil]
    excavations: list[parts.Shape]
    waternet: parts.Waternet
    loads: list[parts.UniformLoad]
    states: parts.States
    correlated_states: list[list[str]]


@dataclass(frozen=True)
class StixModel:
    """The stages of a calculation, up to the chosen one."""

    stages: list[StixStage]
    has_soil_correlations: bool


def read_model(calculation: Calculation) -> StixModel:
    """Read the stages of a calculation, and refuse all that they use which cannot be computed."""
    documents = calculation.documents
    soils = documents.under(r"soils(?=\.)")
    if not soils:
        raise BadInput(_NO_SOILS, documents.name)
    problems = Problems()
    stages = []
    for number, ids in enumerate(calculation.stages, start=1):
        place = _STAGE.format(file=documents.name, number=number)
        if ids.label:
            place += f" {ids.label!r:.80}"
        with problems.gathering():
            stages.append(_stage(documents, ids, soils[0], place, problems))
    problems.refuse_if_any()
    correlated = any(document.content.get("SoilCorrelations") for document in documents.under("soilcorrelations"))
    return StixModel(stages, correlated)


def _stage(documents: Documents, ids: StageIds, soils: Document, place: str, problems: Problems) -> StixStage:
    unsupported: list[Message] = []

    def read(folder: str, wanted: str | None, part: type[P]) -> P:
        if wanted is None:
            return part()
        found = documents.with_id(folder, wanted).read(part)
        unsupported.extend(_unread_part(name) for name in found.others_in_use())
        return found

    layers = read("geometries", ids.geometry_id, parts.Geometry).layers
    if not layers:
        raise BadInput(_NO_LAYERS, place)
    if sum(len(layer.points) for layer in layers) > parts.MOST_POINTS:
        raise BadInput(_TOO_MANY_POINTS.format(most=parts.MOST_POINTS), place)
    assigned = read("soillayers", ids.soil_layers_id, parts.SoilLayers).soil_layers
    decorations = read("decorations", ids.decorations_id, parts.Decorations)
    waternet = read("waternets", ids.waternet_id, parts.Waternet)
    loads = read("loads", ids.loads_id, parts.Loads)
    states = read("states", ids.state_id, parts.States)
    correlations = read("statecorrelations", ids.state_correlations_id, parts.StateCorrelations).state_correlations
    read("reinforcements", ids.reinforcements_id, Part)

    if ids.water_definition_type not in (None, "WaterLines"):
        source = ids.water_definition_type
        unsupported.append(Message("pore pressures from a {source}", "waterspanningen uit een {source}", source=source))
    if {elevation.added_layer_id for elevation in decorations.elevations} - {layer.id for layer in layers}:
        unsupported.append(Message("an elevation without a layer of its own", "een ophoging zonder eigen laag"))
    for what in dict.fromkeys([*unsupported, *_in_loads(loads), *_in_states(states), *_in_water(waternet)]):
        problems.add(place, _NOT_SUPPORTED.format(what=what))
    _check_ids(layers, waternet, states, place)
    return StixStage(
        place=place,
        layers=layers,
        soils=_soils(layers, assigned, soils, place),
        excavations=decorations.excavations,
        waternet=waternet,
        loads=loads.uniform_loads,
        states=states,
        correlated_states=[group.correlated_state_ids for group in correlations if group.is_fully_correlated],
    )


def _unread_part(name: str) -> Message:
    """Return D-Stability's name of a part in plain words, such as "line loads (LineLoads)"."""
    words = to_snake(name).replace("_", " ")
    return Message.verbatim(words, _DUTCH_FOR_PART.get(name, words)) + f" ({name})"


def _soils(layers: list[parts.Shape], assigned: list[parts.SoilLayer], soils: Document, place: str) -> list[Soil]:
    soil_ids = {each.layer_id: each.soil_id for each in assigned}
    for layer in layers:
        if layer.id not in soil_ids:
            raise BadInput(_NO_SOIL.format(name=layer.label or layer.id), place)
    return [read_soil(soils, soil_ids[layer.id]) for layer in layers]


def _check_ids(layers: list[parts.Shape], waternet: parts.Waternet, states: parts.States, place: str) -> None:
    heads = [head for line in waternet.reference_lines for head in (line.top_head_line_id, line.bottom_head_line_id)]
    if lost := {waternet.phreatic_line_id, *heads} - {None, *(line.id for line in waternet.head_lines)}:
        raise BadInput(_NO_HEAD_LINE.format(wanted=lost.pop()), place)
    if {point.layer_id for point in states.state_points} - {layer.id for layer in layers}:
        raise BadInput(_STRAY_STATE_POINT, place)


def _in_loads(loads: parts.Loads) -> Iterator[Message]:
    if any(load.spread and load.magnitude for load in loads.uniform_loads):
        yield Message(
            "a uniform load with an angle of distribution (Spread)",
            "een uniforme belasting met een spreidingshoek (Spread)",
        )
    if any(each.degree < 100 for load in loads.layer_loads for each in load.consolidations):
        yield Message(
            "a layer's weight that is less than 100% consolidated (LayerLoads)",
            "een laaggewicht dat minder dan 100% geconsolideerd is (LayerLoads)",
        )


def _in_states(states: parts.States) -> Iterator[Message]:
    at_points = [point.stress for point in states.state_points]
    on_lines = [side for line in states.state_lines for value in line.values for side in (value.above, value.below)]
    for stress in at_points + on_lines:
        is_normally_consolidated = stress.state_type == "Ocr" and stress.ocr == 1
        if stress.state_type not in ("Pop", "YieldStress") and not is_normally_consolidated:
            yield Message(
                "a state given as {kind}, in place of POP or yield stress",
                "een toestand die als {kind} is opgegeven, in plaats van als POP of grensspanning",
                kind=stress.state_type,
            )
    if any(count > 1 for count in Counter(point.layer_id for point in states.state_points).values()):
        yield Message("several state points in one layer", "meerdere toestandspunten (state points) in één laag")


def _in_water(waternet: parts.Waternet) -> Iterator[Message]:
    if waternet.head_lines and waternet.phreatic_line_id is None:
        yield Message(
            "head lines of which none is the phreatic line",
            "stijghoogtelijnen waarvan er geen de freatische lijn is",
        )
