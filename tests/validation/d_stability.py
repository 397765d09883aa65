"""Recomputes the results stored in a folder of D-Stability projects: `python -m tests.validation.d_stability FOLDER`.

The projects are other people's and are not part of this repository, so the figures are kept in `RECORD`.
"""

import csv
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from plugins.mechanisms.macrostability.d_stability.calculation import StixSlope
from plugins.mechanisms.macrostability.d_stability.source import StixSource
from plugins.mechanisms.macrostability.d_stability.stored import on_stored_surface
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.probability.slope_reliability import SlopeReliability
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.readers.levees import stix
from plugins.sdk import BadInput, Context, File, validate

RECORD = Path(__file__).with_name("d_stability.csv")
COLUMNS = ("project", "scenario", "calculation", "analysis", "quantity", "stored", "ours", "refused_for")
# Words in a refusal, and the name of that cause on the validation page.
CAUSES = {
    "Spencer": "Spencer's method",
    "LineLoads": "Line loads, trees, nails and geotextiles",
    "ForbiddenLines": "Forbidden lines",
    "SuTable": "A table of undrained strength",
    "Spread": "A load that spreads",
    "WaterMesh": "Pore pressures from a mesh",
}


def recorded() -> list[dict[str, str]]:
    with RECORD.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def rows_of(path: Path) -> Iterator[dict[str, str]]:
    """Yield a row for each calculation of the project's last stages that has a stored result."""
    given = validate(SlopeInput, {"stix": File.at(path)})
    for scenario, number, calculation in _calculations(stix.Project(File.at(path))):
        result = stix.read_result(calculation)
        if result is None:
            continue
        source = StixSource(calculation, stix.read_settings(calculation), result)
        row = dict.fromkeys(COLUMNS, "")
        row |= {"project": path.stem, "scenario": str(scenario), "calculation": str(number)}
        row |= {"analysis": source.settings.analysis_type}
        if result.beta is None:
            row |= {"quantity": "F", "stored": f"{result.safety_factor:.4f}"}
        else:
            row |= {"quantity": "β", "stored": f"{result.beta:.4f}"}
        try:
            row["ours"] = f"{_recomputed(source, given):.4f}"
        except BadInput as error:
            said = f"{source.settings.analysis_type} {error}"
            row["refused_for"] = next(cause for words, cause in CAUSES.items() if words in said)
        yield row


def _calculations(project: stix.Project) -> Iterator[tuple[int, int, stix.Calculation]]:
    for scenario in count(1):
        for number in count(1):
            try:
                calculation = project.choose(scenario, None, number)
            except BadInput:
                if number == 1:
                    return
                break
            yield scenario, number, calculation


def _recomputed(source: StixSource, given: SlopeInput) -> float:
    slope = StixSlope(source, given)
    model = slope.model(slope.kind, slope.stored_surface())
    mesh = Mesh(model.stage)
    critical = on_stored_surface(model, mesh)
    if source.result.beta is None:
        return critical.factor
    return SlopeReliability(model, [], Context()).modes(mesh, critical, "")[0].beta


if __name__ == "__main__":
    rows = [row for path in sorted(Path(sys.argv[1]).glob("*.stix")) for row in rows_of(path)]
    with RECORD.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
