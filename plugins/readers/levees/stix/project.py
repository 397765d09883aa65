"""Scenarios, stages and calculations, and the choice of one of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from pydantic import Field

from plugins.readers.core.problems import some
from plugins.readers.levees.stix.documents import Documents, Part
from plugins.sdk import BadInput, File

Choice = int | str | None
MOST_STAGES = 20


class _Labelled(Part):
    label: str | None = None


class StageIds(_Labelled):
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
    """`stages` runs up to the chosen one. There is no `result_id` if the stored result is of another stage."""

    documents: Documents
    scenario: str
    stage: str
    name: str
    stages: list[StageIds]
    settings_id: str
    result_id: str | None


class Project:
    def __init__(self, file: File) -> None:
        self._documents = Documents(file)
        self._scenarios = [document.read(_Scenario) for document in self._documents.under("scenarios/")]
        # Before 2022 there were no scenarios, and each stage had its own calculation.
        self._old_stages = [] if self._scenarios else self._documents.under("stages/")
        if not (self._scenarios or self._old_stages):
            raise BadInput("this zip has no scenarios or stages, so it is not a D-Stability project", file.name)

    def choose(self, scenario: Choice = None, stage: Choice = None, calculation: Choice = None) -> Calculation:
        """Each by its label, or its number from 1. The stage is the last unless given; the others are not guessed."""
        chosen = self._scenarios[_position(self._scenarios, scenario, "scenario")] if self._scenarios else None
        stages = chosen.stages if chosen else [document.read(StageIds) for document in self._old_stages]
        last = len(stages) - 1 if stage is None else _position(stages, stage, "stage")
        if last >= MOST_STAGES:
            raise BadInput(f"at most {MOST_STAGES} stages can be followed; choose an earlier one", "stage")
        if chosen is None:
            _position([_Labelled()], scenario, "scenario")
        calculations = chosen.calculations if chosen else [self._old_stages[last].read(_CalculationIds)]
        ids = calculations[_position(calculations, calculation, "calculation")]
        result_id = ids.result_id if chosen is None or last == len(stages) - 1 else None
        labels = (chosen and chosen.label) or "", stages[last].label or "", ids.label or ""
        return Calculation(self._documents, *labels, stages[: last + 1], ids.calculation_settings_id, result_id)


L = TypeVar("L", bound=_Labelled)


def _position(options: Sequence[L], wanted: Choice, what: str) -> int:
    if wanted is None and len(options) == 1:
        return 0
    written = str(wanted).strip().casefold()
    named = [at for at, option in enumerate(options) if (option.label or "").strip().casefold() == written]
    if isinstance(wanted, str) and len(named) == 1:
        return named[0]
    numbers = [str(at + 1) for at in range(len(options))]
    if written in numbers:
        return numbers.index(written)
    listed = some((f"{at + 1} {option.label or ''!r}" for at, option in enumerate(options)), 20)
    cause = f"the file has several {what}s" if wanted is None else f"{wanted!r:.80} does not name one {what}"
    raise BadInput(f"{cause}; give the label or number of one of: {listed}", what)
