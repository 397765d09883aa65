"""How much of the change between two results each changed input explains, as a job.

The effect of an input is what the old result does when that input alone takes its new value. What the effects leave
of the whole change is their interaction.
"""

import math
from collections.abc import Sequence
from itertools import count
from typing import Any

from pydantic import Field

from assessments.accounts.models import User
from assessments.audit import inquiries
from assessments.audit.comparison import factors
from assessments.audit.comparison.changes import finite, is_number, path_of
from assessments.audit.comparison.declared import Declared
from assessments.audit.comparison.difference import require_comparable
from assessments.audit.comparison.recomputation import why_not_installed
from assessments.common.hashing import canonical
from assessments.register import blobs
from assessments.runs.jobs.execution import Progress
from assessments.runs.jobs.part_cache import PartCache
from assessments.runs.models import Job, Result
from plugins.sdk import BadInput, Context, Model, Plugin, registry, run, value_at
from plugins.sdk.paths import NoSuchPath

MOST_FACTORS, MOST_HEAVY_FACTORS = 60, 12
# No field of a plugin can have this name.
_SEED = "(seed)"


class Effect(Model):
    inputs: list[str] = Field(description="Several, if they are valid only together. `(seed)` is the seed.")
    value: float | None = Field(description="The output when only these inputs change.")
    effect: float | None = Field(description="How far that moves it. If null, it is a part of the interaction.")
    share: float | None = Field(description="The effect as a fraction of the whole change.")
    reason: str | None = Field(description="Why there is no effect to give.")


class AttributedOutput(Model):
    path: str
    old: float
    new: float
    change: float | None
    effects: list[Effect] = Field(description="The largest first.")
    method_effect: float | None = Field(description="What another version of the plugin or its libraries explains.")
    interaction: float | None = Field(description="The change minus all effects.")


class AttributionReport(Model):
    old: int
    new: int
    plugin: str
    plugin_version: str = Field(description="The version that computed the effects.")
    outputs: list[AttributedOutput]
    warnings: list[str]


def start(user: User, old: Result, new: Result, outputs: Sequence[str] = ()) -> Job:
    """The caller has checked that the user may read both. `outputs` are paths; by default those of the headline."""
    require_comparable(old, new)
    _installed_plugin(old, new)
    paths = list(dict.fromkeys(outputs or [item["path"] for item in (*new.headline, *old.headline)]))
    numbers = [path for path in paths if None not in (_number_at(old.output, path), _number_at(new.output, path))]
    if outputs and (missing := [path for path in paths if path not in numbers]):
        raise BadInput(f"{missing[0]} is not a number in both results", "outputs")
    if not numbers:
        raise BadInput("the two headlines share no number; name the outputs to explain", "outputs")
    request = {"old": old.pk, "new": new.pk, "outputs": numbers}
    return inquiries.ask(user, Job.Kind.ATTRIBUTION, request, large=inquiries.is_heavy(new.assessment.plugin))


def _installed_plugin(old: Result, new: Result) -> Plugin[Any, Any]:
    reasons = [why_not_installed(new.assessment.plugin, one.plugin_version) for one in (old, new)]
    if all(reasons):
        raise BadInput(f"{reasons[1]} An attribution needs the version that made one of the two results")
    return registry.get(new.assessment.plugin)


def _number_at(output: dict[str, Any], path: str) -> float | None:
    try:
        value = value_at(output, path)
    except NoSuchPath:
        return None
    return float(value) if is_number(value) else None


def work(job: Job, progress: Progress) -> None:
    old, new = (Result.objects.select_related("assessment").get(pk=job.request[side]) for side in ("old", "new"))
    plugin, paths = _installed_plugin(old, new), job.request["outputs"]
    before, after = ({**one.input, _SEED: one.seed} for one in (old, new))
    most = MOST_HEAVY_FACTORS if plugin.heavy else MOST_FACTORS
    places = factors.changed_places(before, after, Declared.by(plugin.input_schema), most)
    runs = count()

    def compute(given: dict[str, Any]) -> dict[str, float | None]:
        done = next(runs)

        def report(fraction: float, _: str = "") -> None:
            progress(min((done + fraction) / (len(places) + 2), 1), f"Run {done + 1}.")

        report(0)
        context = Context(seed=given[_SEED], cache=PartCache(plugin, given, space), on_progress=report)
        output = run(plugin, canonical({name: given[name] for name in given if name != _SEED}), context).output
        return {path: _number_at(output, path) for path in paths}

    with blobs.workspace() as space:
        ends = [_end(compute, given, result) for given, result in ((before, old), (after, new))]
        trials = factors.trials(before, after, places, compute)
    explained = [_explained(path, (old, new), [end[path] for end in ends], trials) for path in paths]
    identity = {"old": old.pk, "new": new.pk, "plugin": plugin.name, "plugin_version": plugin.version}
    inquiries.answer(job, AttributionReport(**identity, outputs=explained, warnings=_warnings(explained)))


def _end(compute: Any, given: dict[str, Any], result: Result) -> dict[str, float]:
    """One of the two results as the installed plugin gives it."""
    try:
        numbers = compute(given)
    except BadInput as error:
        raise BadInput(f"the installed plugin refuses the input of result {result.pk}: {error.problems[0]}") from None
    if missing := [path for path, value in numbers.items() if value is None]:
        raise BadInput(f"the installed plugin gives no {missing[0]} for the input of result {result.pk}", "outputs")
    return numbers


def _explained(path: str, pair: tuple[Result, Result], ends: list[float], trials: list[Any]) -> AttributedOutput:
    old, new = (float(value_at(result.output, path)) for result in pair)
    effects = [_effect(trial, path, ends[0], new - old) for trial in trials]
    return AttributedOutput(
        path=path,
        old=old,
        new=new,
        change=finite(new - old),
        effects=sorted(effects, key=lambda one: -abs(one.effect or 0)),
        method_effect=finite((ends[0] - old) + (new - ends[1])),
        interaction=finite(ends[1] - ends[0] - math.fsum(one.effect or 0 for one in effects)),
    )


def _effect(trial: factors.Trial, path: str, base: float, change: float) -> Effect:
    inputs = [path_of(place) for place in trial.places]
    value = None if trial.refusal else trial.outcome[path]
    if value is None:
        reason = trial.refusal or f"with only this changed there is no {path}"
        return Effect(inputs=inputs, value=None, effect=None, share=None, reason=reason)
    share = finite((value - base) / change) if change else None
    return Effect(inputs=inputs, value=value, effect=finite(value - base), share=share, reason=None)


def _warnings(explained: list[AttributedOutput]) -> list[str]:
    return [
        f"The interaction of {output.path} includes the effect of {', '.join(one.inputs)}: {one.reason}."
        for output in explained
        for one in output.effects
        if one.reason
    ]
