"""Outputs as the portal shows them: what was not computed has no value. Each plugin declares how, as its `view`."""

from collections import defaultdict
from typing import Any

from assessments.audit import coverage_1_0_0
from assessments.common.language import is_dutch
from assessments.runs.models import Result
from plugins.sdk import BadInput, registry
from plugins.sdk.plugin import OutputView

_AS_STORED = OutputView(shown=dict)


def _view_of(plugin: str) -> OutputView:
    try:
        return registry.get(plugin).view or _AS_STORED
    except BadInput:
        # Results outlive their plugin. But where a 0 would pass for "no risk", no answer is better than that one.
        if plugin in coverage_1_0_0.PLUGINS_WITH_ZEROS:
            raise
        return _AS_STORED


def shown_output(result: Result) -> dict[str, Any]:
    """Return a result's output for pages, reports and exports, with None for what is not known."""
    output = result.output
    # Finding the messages in a large output takes time, and only a reader of Dutch needs them.
    if is_dutch():
        output = result.worded.output
    return without_false_values(result.assessment.plugin, result.pk, result.output_hash, output)


def fields_read(plugin: str) -> tuple[str, ...]:
    """Return the fields of an output that `without_false_values` needs, beside those to show."""
    return _view_of(plugin).shown_reads


def without_false_values(plugin: str, result_id: int, output_hash: str, output: dict[str, Any]) -> dict[str, Any]:
    """Return a copy of a result's output, or of some of its fields, with None for what is not known."""
    return _view_of(plugin).shown(coverage_1_0_0.completed(plugin, result_id, output_hash, output))


def omissions(result_ids: list[int]) -> set[str]:
    """Return what the main figure of any of these results leaves out, by the names that its plugin gives."""
    ids_by_plugin = defaultdict(list)
    for pk, plugin in Result.objects.filter(pk__in=result_ids).values_list("pk", "assessment__plugin"):
        ids_by_plugin[plugin].append(pk)
    found: set[str] = set()
    for plugin, ids in ids_by_plugin.items():
        view = _view_of(plugin)
        if view.omissions is None:
            continue
        columns = [f"output__{name}" for name in view.omissions_read]
        for values in Result.objects.filter(pk__in=ids).values_list(*columns):
            found.update(view.omissions(dict(zip(view.omissions_read, values, strict=True))))
        found.update(coverage_1_0_0.omissions(plugin, ids))
    return found
