"""Whether the code that made a result is still the code that is installed."""

from typing import Any

from assessments.runs.inputs.declarations import versions_run_for
from assessments.runs.models import Result
from plugins.sdk import Message, Plugin
from plugins.sdk.versions import Correction, corrections_since, versions_run_by


def why_outdated(result: Result, plugin: Plugin[Any, Any]) -> str | None:
    """Say which code has another version than when the result was made: its own plugin, or else one that it runs."""
    if plugin.version != result.plugin_version:
        return _reason(Correction(plugin.name, result.plugin_version, plugin.version))
    # An input can run to megabytes, so it is fetched only where it matters.
    data = None
    if plugin.runs_plugin_at:
        data = result.input
    corrections = corrections_since(versions_run_for(result), versions_run_by(plugin, data))
    if not corrections:
        return None
    # A corrected plugin tells an engineer more than a package does.
    return _reason(min(corrections, key=lambda correction: "." in correction.name))


def _reason(correction: Correction) -> str:
    return Message(
        "it was made with {name} {old}, and {new} is installed",
        "het is gemaakt met {name} {old}, en {new} is geïnstalleerd",
        name=correction.name,
        old=correction.old,
        new=correction.new,
    )
