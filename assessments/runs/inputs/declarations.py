"""A plugin's declaration as JSON, for the API and for the record of which release made a result."""

import json
import platform
from functools import cache, lru_cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from assessments.accounts.models import User
from assessments.common.hashing import digest
from assessments.ledger import ledger
from assessments.runs.models import PluginRelease, Result
from plugins.sdk import Plugin
from plugins.sdk.versions import versions_run_by

_LIBRARIES = ("riskportal", "numpy", "scipy", "numba", "pydantic", "rasterio", "shapely", "pyproj", "pyogrio", "h5py")


def declaration(plugin: Plugin[Any, Any], data: Any = None) -> dict[str, Any]:
    """Return all that the portal knows of a plugin, as JSON.

    `data` is an input, which may name a further plugin that it runs.
    """
    return {
        "name": plugin.name,
        "version": plugin.version,
        "runs": versions_run_by(plugin, data),
        "kind": plugin.kind,
        "title": plugin.title.model_dump(),
        "description": plugin.description.model_dump(),
        "subject": plugin.subject,
        "element_length_m": plugin.element_length_m,
        "headline": list(plugin.headline),
        "references": list(plugin.references),
        "input_schema": plugin.input_schema,
        "output_schema": plugin.output_schema,
    }


def release_of(plugin: Plugin[Any, Any], data: Any = None, author: User | None = None) -> PluginRelease:
    """Return the record of the plugin's declaration, which is stored when it is first used."""
    written = json.dumps(declaration(plugin, data))
    identity = {"name": plugin.name, "version": plugin.version, "declaration_hash": digest(written)}
    known = PluginRelease.objects.filter(**identity).defer("declaration")
    if release := known.first():
        return release
    with ledger.writing(author):
        return known.first() or ledger.seal_one("plugin.first_used", PluginRelease(declaration=written, **identity))


def declarations_of(release_ids: set[int]) -> dict[int, dict[str, Any]]:
    """Return the declarations under which results were made, by release id. Do not change what this returns."""
    releases = PluginRelease.objects.filter(pk__in=release_ids)
    return {pk: _parsed(written) for pk, written in releases.values_list("pk", "declaration")}


def versions_run_for(result: Result) -> dict[str, str]:
    """Return the versions of the other plugins and packages that made a result. Release 1.0.0 recorded none."""
    return declarations_of({result.release_id})[result.release_id].get("runs", {})


@lru_cache(maxsize=256)
def _parsed(written: str) -> dict[str, Any]:
    return json.loads(written)


@cache
def libraries() -> dict[str, str]:
    """Return the installed versions of Python and of the libraries that can change a number."""
    found = {"python": platform.python_version()}
    for name in _LIBRARIES:
        try:
            found[name] = version(name)
        except PackageNotFoundError:
            continue
    return found
