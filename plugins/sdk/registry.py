"""Find plugins through the entry-point group `riskportal.plugins`, and load each on first use."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from plugins.sdk.errors import BadInput
from plugins.sdk.messages import Message
from plugins.sdk.models import MechanismOutput
from plugins.sdk.packages import package_version
from plugins.sdk.plugin import Plugin
from plugins.sdk.validation import nearest_name

GROUP = "riskportal.plugins"


class UnknownPlugin(BadInput):
    pass


class BrokenPlugin(BadInput):
    pass


@cache
def _entries() -> dict[str, list[EntryPoint]]:
    found: dict[str, list[EntryPoint]] = {}
    for entry in entry_points(group=GROUP):
        found.setdefault(entry.name, []).append(entry)
    return found


@cache
def _load(name: str) -> Plugin[Any, Any] | str:
    """Return the plugin, or the reason why it cannot be used."""
    entries = _entries()[name]
    if len({entry.value for entry in entries}) > 1:
        return Message("several packages claim this name: ", "meerdere pakketten eisen deze naam op: ") + ", ".join(
            sorted(entry.value for entry in entries)
        )
    try:
        plugin = entries[0].load()
    except (Exception, SystemExit) as error:
        return f"{type(error).__name__}: {error}"
    if not isinstance(plugin, Plugin):
        return Message("{value} is not a Plugin", "{value} is geen Plugin", value=entries[0].value)
    if plugin.name != name:
        return Message(
            "it is registered as {name} but calls itself {own}",
            "de plug-in is aangemeld als {name} maar noemt zich {own}",
            name=name,
            own=plugin.name,
        )
    if plugin.kind == "mechanism" and not issubclass(plugin.output_model, MechanismOutput):
        return Message(
            "a mechanism's output must extend MechanismOutput",
            "de uitvoer van een faalmechanisme moet MechanismOutput uitbreiden",
        )
    return _fault_in_runs(plugin) or plugin


def _fault_in_runs(plugin: Plugin[Any, Any]) -> str:
    if isinstance(plugin.runs, str):
        return Message(
            "runs takes a tuple of names; write runs=({name!r},)",
            "runs is een tupel van namen; schrijf runs=({name!r},)",
            name=plugin.runs,
        )
    for name in plugin.runs:
        if name in _entries():
            continue
        try:
            package_version(name)
        except AttributeError:
            return Message(
                "it runs the package {name}, which has no __version__",
                "de plug-in gebruikt het pakket {name}, dat geen __version__ heeft",
                name=name,
            )
        except (Exception, SystemExit) as error:
            return Message(
                "it runs {name}, which is no installed plugin and cannot be imported: {cause}",
                "de plug-in gebruikt {name}, dat geen geïnstalleerde plug-in is en niet te importeren is: {cause}",
                name=name,
                cause=error,
            )
    return ""


def names() -> list[str]:
    return sorted(_entries())


def get(name: str) -> Plugin[Any, Any]:
    if name not in _entries():
        hint = nearest_name(name, names()) or Message("; choose from ", "; kies uit ") + ", ".join(names())
        raise UnknownPlugin(
            Message("there is no plugin {name!r}", "er is geen plug-in {name!r}", name=name) + hint, "plugin"
        )
    loaded = _load(name)
    if isinstance(loaded, str):
        raise BrokenPlugin(
            Message("{name} failed to load: ", "{name} is niet te laden: ", name=name) + loaded, "plugin"
        )
    return loaded


def available() -> list[Plugin[Any, Any]]:
    return [loaded for loaded in map(_load, names()) if isinstance(loaded, Plugin)]


def failures() -> dict[str, str]:
    """Return why each plugin that is installed but unusable failed."""
    return {name: loaded for name in names() if isinstance(loaded := _load(name), str)}


def forget() -> None:
    """Look again at what is installed."""
    _entries.cache_clear()
    _load.cache_clear()
