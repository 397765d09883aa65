"""Scenarios, stages and calculations, and the choice of one of each."""

from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import Field

from plugins.readers.core.problems import some
from plugins.readers.levees.stix.documents import Documents, Part
from plugins.sdk import BadInput, File, Message, text

Choice = int | str | None
MOST_STAGES = 20
_MOST_LISTED = 20

_NOT_A_PROJECT = Message(
    "this zip has no scenarios or stages, so it is not a D-Stability project",
    "dit zipbestand heeft geen scenario's of fasen, en is dus geen D-Stability-project",
)
_TOO_MANY_STAGES = text(
    "at most {most} stages can be followed; choose an earlier one",
    "er kunnen hoogstens {most} fasen worden gevolgd; kies een eerdere",
)
_SEVERAL = text(
    "the file has several {kinds}; give the label or number of one of: {listed}",
    "het bestand heeft meerdere {kinds}; geef het label of het nummer van een van deze: {listed}",
)
_NOT_ONE = text(
    "{wanted!r:.80} does not name one {kind}; give the label or number of one of: {listed}",
    "{wanted!r:.80} wijst niet één {kind} aan; geef het label of het nummer van een van deze: {listed}",
)
# By the field that chooses: the word for one of its kind, and for several.
_KINDS = {
    "scenario": (Message("scenario", "scenario"), Message("scenarios", "scenario's")),
    "stage": (Message("stage", "fase"), Message("stages", "fasen")),
    "calculation": (Message("calculation", "berekening"), Message("calculations", "berekeningen")),
}


class _Labelled(Part):
    label: str | None = None


class StageIds(_Labelled):
    """The ids of the documents that make up one stage."""

    geometry_id: str
    soil_layers_id: str
    waternet_id: str
    state_id: str
    loads_id: str
    reinforcements_id: str
    decorations_id: str | None = None
    state_correlations_id: str | None = None
    water_definition_type: str | None = None


class _CalculationIds(_Labelled):
    calculation_settings_id: str
    result_id: str | None = None


class _Scenario(_Labelled):
    stages: list[StageIds] = Field(min_length=1)
    calculations: list[_CalculationIds] = Field(min_length=1)


@dataclass(frozen=True)
class Calculation:
    """One calculation of a project, with the labels of what was chosen.

    `stages` runs up to the chosen one. There is no `result_id` if the stored result is of another stage.
    """

    documents: Documents
    scenario: str
    stage: str
    name: str
    stages: list[StageIds]
    settings_id: str
    result_id: str | None


class Project:
    """A .stix file, from which one calculation can be chosen."""

    def __init__(self, file: File) -> None:
        self._documents = Documents(file)
        self._scenarios = [document.read(_Scenario) for document in self._documents.under("scenarios/")]
        # Before 2022 there were no scenarios, and each stage had its own calculation.
        self._old_stages = []
        if not self._scenarios:
            self._old_stages = self._documents.under("stages/")
        if not (self._scenarios or self._old_stages):
            raise BadInput(_NOT_A_PROJECT, file.name)

    def choose(self, scenario: Choice = None, stage: Choice = None, calculation: Choice = None) -> Calculation:
        """Return one calculation. Each choice is a label, or a number from 1.

        The stage is the last unless given. A scenario or calculation may be left out only if the file has just one.
        """
        if self._scenarios:
            chosen = self._scenarios[_position(self._scenarios, scenario, "scenario")]
            scenario_label = chosen.label or ""
            stages = _up_to(chosen.stages, stage)
            calculations = chosen.calculations
            is_stage_of_result = len(stages) == len(chosen.stages)
        else:
            scenario_label = ""
            stages = _up_to([document.read(StageIds) for document in self._old_stages], stage)
            # The whole file counts as one scenario, so any other choice is refused.
            _position([_Labelled()], scenario, "scenario")
            calculations = [self._old_stages[len(stages) - 1].read(_CalculationIds)]
            is_stage_of_result = True
        ids = calculations[_position(calculations, calculation, "calculation")]
        result_id = None
        if is_stage_of_result:
            result_id = ids.result_id
        return Calculation(
            documents=self._documents,
            scenario=scenario_label,
            stage=stages[-1].label or "",
            name=ids.label or "",
            stages=stages,
            settings_id=ids.calculation_settings_id,
            result_id=result_id,
        )


def _up_to(stages: list[StageIds], wanted: Choice) -> list[StageIds]:
    """Return the stages up to and including the chosen one, or all of them without a choice."""
    if wanted is not None:
        stages = stages[: _position(stages, wanted, "stage") + 1]
    if len(stages) > MOST_STAGES:
        raise BadInput(_TOO_MANY_STAGES.format(most=MOST_STAGES), "stage")
    return stages


def _position(options: Sequence[_Labelled], wanted: Choice, field: str) -> int:
    """Return the position of the option with that label, or else that number. A refusal lists the options."""
    if wanted is None and len(options) == 1:
        return 0
    written = str(wanted).strip().casefold()
    named = [at for at, option in enumerate(options) if (option.label or "").strip().casefold() == written]
    if isinstance(wanted, str) and len(named) == 1:
        return named[0]
    numbers = [str(at + 1) for at in range(len(options))]
    if written in numbers:
        return numbers.index(written)
    listed = some((f"{at + 1} {option.label or ''!r}" for at, option in enumerate(options)), _MOST_LISTED)
    kind, kinds = _KINDS[field]
    if wanted is None:
        raise BadInput(_SEVERAL.format(kinds=kinds, listed=listed), field)
    raise BadInput(_NOT_ONE.format(wanted=wanted, kind=kind, listed=listed), field)
