"""Checks on the plugin inputs that a record holds, so that a slip is refused now and not ignored later."""

import json
import re
from functools import cache
from typing import Any

from plugins.sdk import BadInput, Plugin, Problem, registry, validate
from plugins.sdk.validation import nearest_name

FREE = "other"


@cache
def _shared_names(plugin_names: tuple[str, ...]) -> frozenset[str]:
    declared = json.dumps([registry.get(name).input_schema for name in plugin_names])
    return frozenset(re.findall(r'[":]inputs\.(\w+)', declared))


def check(inputs: dict[str, Any]) -> None:
    """`inputs` has its files frozen. Call this inside a workspace."""
    if not inputs:
        return
    plugins = {plugin.name: plugin for plugin in registry.available()}
    known = {*registry.names(), *_shared_names(tuple(plugins)), FREE}
    problems = []
    for name, value in inputs.items():
        if name not in known:
            hint = nearest_name(name, known) or f"; keep other data under inputs.{FREE}"
            problems.append(Problem(f"inputs.{name}", f"no plugin reads this{hint}"))
        elif name in plugins:
            problems += BadInput(_faults_in_part(plugins[name], value)).within(f"inputs.{name}").problems
    if problems:
        raise BadInput(problems)


def _faults_in_part(plugin: Plugin[Any, Any], part: Any) -> list[Problem]:
    """The rest of the input may come from elsewhere, so only faults in the given fields count."""
    try:
        validate(plugin.input_model, part)
    except BadInput as error:
        if not isinstance(part, dict):
            return error.problems
        return [problem for problem in error.problems if re.split(r"[.\[]", problem.field)[0] in part]
    return []
