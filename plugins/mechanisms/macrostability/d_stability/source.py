"""The calculation that an input chooses from a D-Stability project, as the file has it."""

from dataclasses import dataclass
from typing import Self

from plugins.mechanisms.macrostability.option_inputs import Stix
from plugins.readers.levees import stix
from plugins.readers.levees.stix.results import Surface
from plugins.sdk import BadInput


@dataclass(frozen=True)
class StixSource:
    """One calculation of a project, with its settings and the result that D-Stability stored, if any."""

    calculation: stix.Calculation
    settings: stix.Settings
    result: stix.StoredResult | None

    @classmethod
    def open(cls, options: Stix) -> Self:
        """Read the scenario, stage and calculation that the input chooses."""
        project = stix.Project(options.path)
        try:
            calculation = project.choose(options.scenario, options.stage, options.calculation)
        except BadInput as error:
            raise error.within("stix") from None
        return cls(calculation, stix.read_settings(calculation), stix.read_result(calculation))

    @property
    def surface(self) -> Surface | None:
        """The slip surface of the stored result, or else the one drawn in the settings."""
        if self.result and self.result.surface:
            return self.result.surface
        return self.settings.surface

    @property
    def points(self) -> list[tuple[float, float]]:
        """The points that the stored result has of its slip surface, with the file's own x."""
        if self.result is None:
            return []
        return self.result.points
