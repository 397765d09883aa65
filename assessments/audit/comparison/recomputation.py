"""Run a frozen input again and compare. This needs no database, so the portal and a bundle share it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from assessments.audit.comparison.changes import Change, Mismatch, is_number, mismatches
from assessments.audit.comparison.declared import Declared
from assessments.common.hashing import canonical
from assessments.register.blobs import plain_name
from plugins.sdk import BadInput, Context, File, Model, Plugin, registry, run
from plugins.sdk.versions import corrections_since, versions_run_by

RELATIVE_TOLERANCE = 1e-6
# For a value that should be zero, and is rounding noise on both machines.
ABSOLUTE_TOLERANCE = 1e-15
MOST_LISTED = 100
Verdict = Literal["identical", "within_tolerance", "different", "not_installed"]


@dataclass(frozen=True)
class Calculation:
    """`files` are those that it wrote, and `runs` the versions of the other plugins and packages that made it."""

    plugin: str
    plugin_version: str
    seed: int
    input: dict[str, Any]
    output: dict[str, Any]
    files: list[File]
    runs: dict[str, str] = field(default_factory=dict)


class Comparison(Model):
    verdict: Verdict
    message: str
    differences: list[Change] = Field([], description=f"The first {MOST_LISTED}; those outside tolerance lead.")
    difference_count: int = 0
    relative_tolerance: float = RELATIVE_TOLERANCE
    absolute_tolerance: float = ABSOLUTE_TOLERANCE


def why_not_installed(name: str, version: str) -> str | None:
    try:
        installed = registry.get(name).version
    except registry.UnknownPlugin:
        return f"{name} {version} is not installed, nor is any other version of it."
    except registry.BrokenPlugin as error:
        return f"{name} {version} is not installed: {error.problems[0].message}."
    return None if installed == version else f"{name} {version} is not installed; {installed} is."


def recompute(stored: Calculation, folder: Path, progress: Callable[[float, str], None] | None = None) -> Comparison:
    """Call this inside `files_from`. No cache is offered: a replay must do all the work again."""
    if reason := why_not_installed(stored.plugin, stored.plugin_version):
        return Comparison(verdict="not_installed", message=f"{reason} Nothing was recomputed.")
    plugin = registry.get(stored.plugin)
    comparison = _run_again(plugin, stored, folder, progress)
    corrections = corrections_since(stored.runs, versions_run_by(plugin, stored.input))
    if comparison.verdict != "different" or not corrections:
        return comparison
    # Without this, an auditor would take a correction for tampering.
    causes = [f"It was made with {name} {old}, and {new} is installed." for name, old, new in corrections]
    return comparison.model_copy(update={"message": " ".join([*causes, comparison.message])})


def _run_again(
    plugin: Plugin[Any, Any], stored: Calculation, folder: Path, progress: Callable[[float, str], None] | None
) -> Comparison:
    context = Context(seed=stored.seed, output_folder=folder, on_progress=progress)
    try:
        output = run(plugin, canonical(stored.input), context).output
    except BadInput as error:
        return Comparison(verdict="different", message=f"The plugin now refuses this input: {error.problems[0]}")
    return _judged([*_in_output(plugin, stored.output, output), *_in_files(stored.files, folder)])


def _judged(found: list[tuple[bool, Mismatch]]) -> Comparison:
    if not found:
        return Comparison(verdict="identical", message="The output and its files are identical.")
    listed = [one.described() for _, one in sorted(found, key=lambda pair: pair[0])[:MOST_LISTED]]
    verdict: Verdict = "within_tolerance"
    message = f"Every number agrees to within {RELATIVE_TOLERANCE:g} of its size."
    if outside := sum(not tolerated for tolerated, _ in found):
        verdict, first = "different", listed[0]
        message = f"{first.path} was {str(first.old)[:80]} and is now {str(first.new)[:80]}"
        message += f"; {outside - 1} more values differ." if outside > 1 else "."
    return Comparison(verdict=verdict, message=message, differences=listed, difference_count=len(found))


def _in_output(plugin: Plugin[Any, Any], old: Any, new: Any) -> Iterator[tuple[bool, Mismatch]]:
    for one in mismatches(canonical(old), canonical(new), Declared.by(plugin.output_schema)):
        numbers = is_number(one.old) and is_number(one.new)
        yield numbers and math.isclose(one.old, one.new, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE), one


def _in_files(stored: list[File], folder: Path) -> Iterator[tuple[bool, Mismatch]]:
    old = {file.name: file for file in stored}
    new = {plain_name(path.name): File.at(path) for path in folder.iterdir() if path.is_file()}
    for name in sorted({*old, *new}):
        hashes = [files[name].sha256 if name in files else None for files in (old, new)]
        if hashes[0] != hashes[1]:
            grids = all(hashes) and name.lower().endswith((".tif", ".tiff"))
            tolerated = grids and _same_grid(old[name].path, new[name].path)
            yield tolerated, Mismatch((f"file {name}",), hashes[0], hashes[1], Declared())


def _same_grid(old: Path, new: Path) -> bool:
    """Another release of GDAL may write the same cells as other bytes."""
    import numpy as np
    import rasterio

    try:
        with rasterio.open(old, driver="GTiff") as one, rasterio.open(new, driver="GTiff") as other:
            layouts = [(grid.count, grid.shape, grid.transform, grid.crs, str(grid.nodata)) for grid in (one, other)]
            blocks = ((one.read(window=window), other.read(window=window)) for _, window in other.block_windows(1))
            return layouts[0] == layouts[1] and all(
                np.allclose(*pair, rtol=RELATIVE_TOLERANCE, atol=ABSOLUTE_TOLERANCE, equal_nan=True) for pair in blocks
            )
    except rasterio.errors.RasterioError:
        return False
