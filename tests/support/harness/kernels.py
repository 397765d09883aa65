"""Numba's compiled kernels, which it keeps in `__pycache__`: made once for all installs, and never stale.

`python -m tests.support.harness.kernels` removes the stale ones, as each test run does first.
"""

import ast
import shutil
from collections import defaultdict
from functools import cache
from pathlib import Path

_PLUGINS = Path(__file__).resolve().parents[3] / "plugins"
# An index lists the compiled versions of one function, each of which is a file of its own.
_INDEXES = "*.nbi"
_VERSIONS = "*.nbc"


def copy_kernels_to(package):
    """Give another copy of `plugins` the kernels compiled so far, unless any of its sources differs."""
    if _sources(package) != _sources(_PLUGINS):
        return
    for kernel in _kernels(_PLUGINS):
        target = package / kernel.relative_to(_PLUGINS)
        target.parent.mkdir(exist_ok=True)
        shutil.copyfile(kernel, target)


def _sources(package):
    return {path.relative_to(package): path.read_bytes() for path in package.rglob("*.py")}


def _kernels(package):
    return [*package.rglob(_INDEXES), *package.rglob(_VERSIONS)]


def remove_stale_kernels(package=_PLUGINS):
    """Remove a module's kernels if a file that it imports, directly or not, has changed since they were compiled.

    Numba checks only the module's own file, although a kernel holds the functions and constants that it imports.
    """
    by_source = defaultdict(list)
    for kernel in _kernels(package):
        module = kernel.name.partition(".")[0]
        by_source[kernel.parents[1] / f"{module}.py"].append(kernel)
    for source, kernels in by_source.items():
        compiled_at = min(kernel.stat().st_mtime for kernel in kernels)
        if not source.exists() or _last_change(source, package) > compiled_at:
            for kernel in kernels:
                kernel.unlink(missing_ok=True)


def _last_change(source, package):
    reached = {source}
    waiting = [source]
    while waiting:
        found = _imported_by(waiting.pop(), package) - reached
        reached |= found
        waiting += found
    return max(path.stat().st_mtime for path in reached)


@cache
def _imported_by(source, package):
    """Return the package's files that a file imports at its top. A kernel sees no other names."""
    modules = []
    for statement in ast.parse(source.read_bytes()).body:
        if isinstance(statement, ast.Import):
            modules += [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom):
            modules += [statement.module, *(f"{statement.module}.{alias.name}" for alias in statement.names)]
    places = [package.parent / module.replace(".", "/") for module in modules if module]
    candidates = [path for place in places for path in (place.with_suffix(".py"), place / "__init__.py")]
    return {path for path in candidates if path.is_file()}


if __name__ == "__main__":
    remove_stale_kernels()
