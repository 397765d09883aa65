"""Checks on the plugin inputs that a record holds, so that a slip is refused now and not ignored later."""

import json
import re
from functools import cache
from typing import Any

from plugins.sdk import BadInput, Message, Plugin, Problem, registry, validate
from plugins.sdk.validation import nearest_name

# Under this name a record keeps inputs that only an explicit reference reads.
FREE = "other"

_UNREAD = Message("no plugin reads this", "geen enkele plug-in leest dit")
_KEEP_UNDER_FREE = Message(
    "; keep other data under inputs.{free}", "; bewaar andere gegevens onder inputs.{free}", free=FREE
)


@cache
def _shared_names(plugin_names: tuple[str, ...]) -> frozenset[str]:
    """Return each NAME for which one of these plugins declares a default from a record's `inputs.NAME`."""
    declared = json.dumps([registry.get(name).input_schema for name in plugin_names])
    return frozenset(re.findall(r'[":]inputs\.(\w+)', declared))


def check(inputs: dict[str, Any]) -> None:
    """Refuse a name that no plugin reads, and a value that its plugin would refuse.

    `inputs` has its files frozen, so call this inside a workspace.
    """
    if not inputs:
        return
    plugins = {plugin.name: plugin for plugin in registry.available()}
    known = {*registry.names(), *_shared_names(tuple(plugins)), FREE}
    problems = []
    for name, value in inputs.items():
        if name not in known:
            hint = nearest_name(name, known) or _KEEP_UNDER_FREE
            problems.append(Problem(f"inputs.{name}", _UNREAD + hint))
        elif name in plugins:
            problems += BadInput(_faults_in_part(plugins[name], value)).within(f"inputs.{name}").problems
    if problems:
        raise BadInput(problems)


def _faults_in_part(plugin: Plugin[Any, Any], part: Any) -> list[Problem]:
    """Return the faults in the given fields only, since the rest of a plugin's input may come from elsewhere."""
    try:
        validate(plugin.input_model, part)
    except BadInput as error:
        if not isinstance(part, dict):
            return error.problems
        return [problem for problem in error.problems if re.split(r"[.\[]", problem.field)[0] in part]
    return []
