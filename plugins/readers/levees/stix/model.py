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
from plugins.sdk import BadInput


@dataclass(frozen=True)
class StixStage:
    """`soils` has one for each layer. `place` names the stage in messages."""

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
    stages: list[StixStage]
    has_soil_correlations: bool


def read_model(calculation: Calculation) -> StixModel:
    documents, problems, stages = calculation.documents, Problems(), []
    soils = documents.under(r"soils(?=\.)")
    if not soils:
        raise BadInput("soils.json is missing; save the project again", documents.name)
    for number, ids in enumerate(calculation.stages, start=1):
        place = f"{documents.name}, stage {number}" + (f" {ids.label!r:.80}" if ids.label else "")
        with problems.gathering():
            stages.append(_stage(documents, ids, soils[0], place, problems))
    problems.refuse_if_any()
    correlated = any(document.content.get("SoilCorrelations") for document in documents.under("soilcorrelations"))
    return StixModel(stages, correlated)


def _stage(documents: Documents, ids: StageIds, soils: Document, place: str, problems: Problems) -> StixStage:
    unsupported: list[str] = []

    def read(folder: str, wanted: str | None, part: type[P]) -> P:
        found = part() if wanted is None else documents.with_id(folder, wanted).read(part)
        unsupported.extend(f"{to_snake(name).replace('_', ' ')} ({name})" for name in found.others_in_use())
        return found

    layers = read("geometries", ids.geometry_id, parts.Geometry).layers
    if not layers:
        raise BadInput("it has no soil layers; draw the geometry in D-Stability first", place)
    if sum(len(layer.points) for layer in layers) > parts.MOST_POINTS:
        raise BadInput(f"its layers have more than {parts.MOST_POINTS:,} points; thin them out", place)
    assigned = read("soillayers", ids.soil_layers_id, parts.SoilLayers).soil_layers
    decorations = read("decorations", ids.decorations_id, parts.Decorations)
    waternet = read("waternets", ids.waternet_id, parts.Waternet)
    loads = read("loads", ids.loads_id, parts.Loads)
    states = read("states", ids.state_id, parts.States)
    correlations = read("statecorrelations", ids.state_correlations_id, parts.StateCorrelations).state_correlations
    read("reinforcements", ids.reinforcements_id, Part)

    if ids.water_definition_type not in (None, "WaterLines"):
        unsupported.append(f"pore pressures from a {ids.water_definition_type}")
    if {elevation.added_layer_id for elevation in decorations.elevations} - {layer.id for layer in layers}:
        unsupported.append("an elevation without a layer of its own")
    for what in dict.fromkeys([*unsupported, *_in_loads(loads), *_in_states(states), *_in_water(waternet)]):
        problems.add(place, f"not supported: {what}; take it out, or set recompute to false for the stored result")
    _check_ids(layers, waternet, states, place)
    correlated = [group.correlated_state_ids for group in correlations if group.is_fully_correlated]
    of_layers = _soils(layers, assigned, soils, place)
    return StixStage(
        place, layers, of_layers, decorations.excavations, waternet, loads.uniform_loads, states, correlated
    )


def _soils(layers: list[parts.Shape], assigned: list[parts.SoilLayer], soils: Document, place: str) -> list[Soil]:
    soil_ids = {each.layer_id: each.soil_id for each in assigned}
    if bare := [layer for layer in layers if layer.id not in soil_ids]:
        raise BadInput(f"the layer {bare[0].label or bare[0].id!r} has no soil; give it one", place)
    return [read_soil(soils, soil_ids[layer.id]) for layer in layers]


def _check_ids(layers: list[parts.Shape], waternet: parts.Waternet, states: parts.States, place: str) -> None:
    heads = [head for line in waternet.reference_lines for head in (line.top_head_line_id, line.bottom_head_line_id)]
    if lost := {waternet.phreatic_line_id, *heads} - {None, *(line.id for line in waternet.head_lines)}:
        raise BadInput(f"there is no head line with the id {lost.pop()}; save the project again", place)
    if {point.layer_id for point in states.state_points} - {layer.id for layer in layers}:
        raise BadInput("a state point lies in no layer; move or remove it", place)


def _in_loads(loads: parts.Loads) -> Iterator[str]:
    if any(load.spread and load.magnitude for load in loads.uniform_loads):
        yield "a uniform load with an angle of distribution (Spread)"
    if any(each.degree < 100 for load in loads.layer_loads for each in load.consolidations):
        yield "a layer's weight that is less than 100% consolidated (LayerLoads)"


def _in_states(states: parts.States) -> Iterator[str]:
    on_lines = [side for line in states.state_lines for value in line.values for side in (value.above, value.below)]
    for stress in [point.stress for point in states.state_points] + on_lines:
        if stress.state_type not in ("Pop", "YieldStress") and (stress.state_type, stress.ocr) != ("Ocr", 1):
            yield f"a state given as {stress.state_type}, in place of POP or yield stress"
    if any(count > 1 for count in Counter(point.layer_id for point in states.state_points).values()):
        yield "several state points in one layer"


def _in_water(waternet: parts.Waternet) -> Iterator[str]:
    if waternet.head_lines and waternet.phreatic_line_id is None:
        yield "head lines of which none is the phreatic line"
