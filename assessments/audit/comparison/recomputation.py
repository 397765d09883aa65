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
from plugins.sdk import BadInput, Context, File, Message, Model, Plugin, Prose, joined, registry, run, text
from plugins.sdk.messages import number, shortened
from plugins.sdk.versions import corrections_since, versions_run_by

RELATIVE_TOLERANCE = 1e-6
# For a value that should be zero, and is rounding noise on both machines.
ABSOLUTE_TOLERANCE = 1e-15
MOST_LISTED = 100
_MOST_CHARACTERS_QUOTED = 80
Verdict = Literal["identical", "within_tolerance", "different", "not_installed"]

_NO_VERSION_INSTALLED = text(
    "{name} {version} is not installed, nor is any other version of it.",
    "{name} {version} is niet geïnstalleerd, en een andere versie ervan ook niet.",
)
_BROKEN = text("{name} {version} is not installed: {fault}.", "{name} {version} is niet geïnstalleerd: {fault}.")
_OTHER_VERSION_INSTALLED = text(
    "{name} {version} is not installed; {installed} is.", "{name} {version} is niet geïnstalleerd; {installed} wel."
)
_NOT_RECOMPUTED = text("{reason} Nothing was recomputed.", "{reason} Er is niets nagerekend.")
_CORRECTED = text(
    "It was made with {name} {old}, and {new} is installed.",
    "Het is berekend met {name} {old}, en {new} is geïnstalleerd.",
)
_REFUSED = text("The plugin now refuses this input: {problem}", "De plug-in weigert deze invoer nu: {problem}")
_IDENTICAL = Message("The output and its files are identical.", "De uitvoer en de bestanden zijn identiek.")
_WITHIN_TOLERANCE = Message(
    "Every number agrees to within {tolerance:g} of its size.",
    "Elk getal komt overeen, tot op {tolerance:g} van zijn grootte.",
    tolerance=RELATIVE_TOLERANCE,
)
_ONE_DIFFERS = text("{path} was {old} and is now {new}.", "{path} was {old} en is nu {new}.")
_SEVERAL_DIFFER = text(
    "{path} was {old} and is now {new}; {others} more values differ.",
    "{path} was {old} en is nu {new}; nog {others} waarden verschillen.",
)


@dataclass(frozen=True)
class Calculation:
    """A stored result, as far as it is needed to compute it again.

    `files` are those that it wrote, and `runs` the versions of the other plugins and packages that made it.
    """

    plugin: str
    plugin_version: str
    seed: int
    input: dict[str, Any]
    output: dict[str, Any]
    files: list[File]
    runs: dict[str, str] = field(default_factory=dict)


# English only: the description is for the API's reference.
class Comparison(Model):
    verdict: Verdict
    message: Prose
    differences: list[Change] = Field([], description=f"The first {MOST_LISTED}; those outside tolerance lead.")
    difference_count: int = 0
    relative_tolerance: float = RELATIVE_TOLERANCE
    absolute_tolerance: float = ABSOLUTE_TOLERANCE


@dataclass(frozen=True)
class _Deviation:
    mismatch: Mismatch
    within_tolerance: bool


def why_not_installed(name: str, version: str) -> Message | None:
    """Return a sentence that says why this version of a plugin cannot be run, or None if it can."""
    try:
        installed = registry.get(name).version
    except registry.UnknownPlugin:
        return _NO_VERSION_INSTALLED.format(name=name, version=version)
    except registry.BrokenPlugin as error:
        return _BROKEN.format(name=name, version=version, fault=error.problems[0].message)
    if installed != version:
        return _OTHER_VERSION_INSTALLED.format(name=name, version=version, installed=installed)
    return None


def recompute(stored: Calculation, folder: Path, progress: Callable[[float, str], None] | None = None) -> Comparison:
    """Run a stored calculation again, and say whether its output and its files come out the same.

    Call this inside `files_from`. The plugin writes its files to `folder`, which must be empty.
    """
    if reason := why_not_installed(stored.plugin, stored.plugin_version):
        return Comparison(verdict="not_installed", message=_NOT_RECOMPUTED.format(reason=reason))
    plugin = registry.get(stored.plugin)
    comparison = _run_again(plugin, stored, folder, progress)
    corrections = corrections_since(stored.runs, versions_run_by(plugin, stored.input))
    if comparison.verdict != "different" or not corrections:
        return comparison
    # Without this, an auditor would take a correction for tampering.
    causes = [_CORRECTED.format(name=name, old=old, new=new) for name, old, new in corrections]
    return comparison.model_copy(update={"message": joined([*causes, comparison.message], " ")})


def _run_again(
    plugin: Plugin[Any, Any], stored: Calculation, folder: Path, progress: Callable[[float, str], None] | None
) -> Comparison:
    # No cache is offered: a replay must do all the work again.
    context = Context(seed=stored.seed, output_folder=folder, on_progress=progress)
    try:
        output = run(plugin, canonical(stored.input), context).output
    except BadInput as error:
        return Comparison(verdict="different", message=_REFUSED.format(problem=str(error.problems[0])))
    return _judged([*_in_output(plugin, stored.output, output), *_in_files(stored.files, folder)])


def _judged(deviations: list[_Deviation]) -> Comparison:
    if not deviations:
        return Comparison(verdict="identical", message=_IDENTICAL)
    outside = [one.mismatch for one in deviations if not one.within_tolerance]
    within = [one.mismatch for one in deviations if one.within_tolerance]
    listed = [mismatch.described() for mismatch in (outside + within)[:MOST_LISTED]]
    verdict: Verdict = "within_tolerance"
    message = _WITHIN_TOLERANCE
    if outside:
        verdict = "different"
        message = _what_differs(listed[0], others=len(outside) - 1)
    return Comparison(verdict=verdict, message=message, differences=listed, difference_count=len(deviations))


def _what_differs(first: Change, others: int) -> Message:
    old = _quoted(first.old)
    new = _quoted(first.new)
    if others:
        return _SEVERAL_DIFFER.format(path=first.path, old=old, new=new, others=others)
    return _ONE_DIFFERS.format(path=first.path, old=old, new=new)


def _quoted(value: Any) -> str:
    """Return a JSON value for use in a sentence: a number with all its digits, and of anything else the start."""
    if is_number(value):
        return number(value, "")
    written = str(value)
    return shortened(written, _MOST_CHARACTERS_QUOTED)


def _in_output(plugin: Plugin[Any, Any], old: dict[str, Any], new: dict[str, Any]) -> Iterator[_Deviation]:
    for mismatch in mismatches(canonical(old), canonical(new), Declared.by(plugin.output_schema)):
        yield _Deviation(mismatch, mismatch.is_numeric and _is_close(mismatch.old, mismatch.new))


def _is_close(old: float, new: float) -> bool:
    return math.isclose(old, new, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)


def _in_files(stored: list[File], folder: Path) -> Iterator[_Deviation]:
    old = {file.name: file for file in stored}
    new = {plain_name(path.name): File.at(path) for path in folder.iterdir() if path.is_file()}
    old_hashes = {name: file.sha256 for name, file in old.items()}
    new_hashes = {name: file.sha256 for name, file in new.items()}
    for name in sorted(old | new):
        if old_hashes.get(name) == new_hashes.get(name):
            continue
        mismatch = Mismatch((f"file {name}",), old_hashes.get(name), new_hashes.get(name), Declared())
        are_grids = name in old and name in new and name.lower().endswith((".tif", ".tiff"))
        yield _Deviation(mismatch, are_grids and _same_grid(old[name].path, new[name].path))


def _same_grid(old: Path, new: Path) -> bool:
    """Tell whether two GeoTIFFs agree within the tolerance. Another release of GDAL may write other bytes."""
    # These are slow to import, and few replays need them.
    import numpy as np
    import rasterio

    def layout(grid: rasterio.DatasetReader) -> tuple[object, ...]:
        # The no-data value may be NaN, which equals itself only as text.
        return grid.count, grid.shape, grid.transform, grid.crs, str(grid.nodata)

    try:
        with rasterio.open(old, driver="GTiff") as old_grid, rasterio.open(new, driver="GTiff") as new_grid:
            if layout(old_grid) != layout(new_grid):
                return False
            for _, window in new_grid.block_windows(1):
                old_cells = old_grid.read(window=window)
                new_cells = new_grid.read(window=window)
                if not np.allclose(old_cells, new_cells, RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE, equal_nan=True):
                    return False
    except rasterio.errors.RasterioError:
        return False
    return True
