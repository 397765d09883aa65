"""How much of the change between two results each changed input explains, as a job.

For one output f, with the old input x and the new input y, all computed by the installed plugin:

    effect of input i    f(x with only i as in y) − f(x)
    interaction          f(y) − f(x) − the sum of all effects
    method effect        (f(x) − the stored old output) + (the stored new output − f(y))

Together these add up to the change between the two stored results.
"""

import math
from collections.abc import Sequence
from typing import Any

from pydantic import Field

from assessments.accounts.models import User
from assessments.audit import inquiries
from assessments.audit.comparison import factors
from assessments.audit.comparison.changes import finite, is_number, path_of
from assessments.audit.comparison.declared import Declared
from assessments.audit.comparison.difference import require_comparable
from assessments.audit.comparison.factors import Input, Trial
from assessments.audit.comparison.recomputation import why_not_installed
from assessments.common.hashing import canonical
from assessments.register import blobs
from assessments.runs.jobs.execution import Progress
from assessments.runs.jobs.part_cache import PartCache
from assessments.runs.models import Job, Result
from plugins.sdk import BadInput, Context, Message, Model, Plugin, Prose, registry, run, text, value_at
from plugins.sdk.paths import NoSuchPath

# Each factor costs one run of the plugin.
MOST_FACTORS = 60
MOST_HEAVY_FACTORS = 12
# The seed is varied as if it were an input. No field of a plugin can have this name.
_SEED = "(seed)"

# The outputs to explain, by path. One that a run does not give as a number is None.
_Numbers = dict[str, float | None]

_NOT_A_NUMBER = text("{path} is not a number in both results", "{path} is niet in beide resultaten een getal")
_NO_SHARED_NUMBER = Message(
    "the two headlines share no number; name the outputs to explain",
    "de hoofduitkomsten hebben geen getal gemeen; noem de uitvoer die verklaard moet worden",
)
_NEEDS_A_VERSION = text(
    "{reason} An attribution needs the version that made one of the two results",
    "{reason} Voor een verklaring is de versie nodig die een van beide resultaten heeft berekend",
)
_INPUT_REFUSED = text(
    "the installed plugin refuses the input of result {result}: {problem}",
    "de geïnstalleerde plug-in weigert de invoer van resultaat {result}: {problem}",
)
_OUTPUT_MISSING = text(
    "the installed plugin gives no {path} for the input of result {result}",
    "de geïnstalleerde plug-in geeft geen {path} bij de invoer van resultaat {result}",
)
_NO_OUTPUT_ALONE = text("with only this changed there is no {path}", "als alleen dit verandert, is er geen {path}")
_IN_INTERACTION = text(
    "The interaction of {path} includes the effect of {inputs}: {reason}.",
    "De wisselwerking van {path} omvat het effect van {inputs}: {reason}.",
)


# English only: the descriptions are for the API's reference.
class Effect(Model):
    inputs: list[str] = Field(description="Several, if they are valid only together. `(seed)` is the seed.")
    value: float | None = Field(description="The output when only these inputs change.")
    effect: float | None = Field(description="How far that moves it. If null, it is a part of the interaction.")
    share: float | None = Field(description="The effect as a fraction of the whole change.")
    reason: Prose | None = Field(description="Why there is no effect to give.")


# English only: the descriptions are for the API's reference.
class AttributedOutput(Model):
    path: str
    old: float
    new: float
    change: float | None
    effects: list[Effect] = Field(description="The largest first.")
    method_effect: float | None = Field(description="What another version of the plugin or its libraries explains.")
    interaction: float | None = Field(description="The change minus all effects.")


# English only: the descriptions are for the API's reference.
class AttributionReport(Model):
    old: int
    new: int
    plugin: str
    plugin_version: str = Field(description="The version that computed the effects.")
    outputs: list[AttributedOutput]
    warnings: list[Prose]


def start(user: User, old: Result, new: Result, outputs: Sequence[str] = ()) -> Job:
    """Queue the attribution of the change from `old` to `new`. The caller has checked that the user may read both.

    `outputs` are the paths to explain. By default they are the numbers in the two headlines.
    """
    require_comparable(old, new)
    _installed_plugin(old, new)
    request = {"old": old.pk, "new": new.pk, "outputs": _paths_to_explain(old, new, outputs)}
    return inquiries.ask(user, Job.Kind.ATTRIBUTION, request, plugin=new.assessment.plugin)


def _paths_to_explain(old: Result, new: Result, asked: Sequence[str]) -> list[str]:
    candidates = asked or [item["path"] for item in (*new.headline, *old.headline)]
    paths = []
    for path in dict.fromkeys(candidates):
        if _number_at(old.output, path) is not None and _number_at(new.output, path) is not None:
            paths.append(path)
        elif asked:
            raise BadInput(_NOT_A_NUMBER.format(path=path), "outputs")
    if not paths:
        raise BadInput(_NO_SHARED_NUMBER, "outputs")
    return paths


def _installed_plugin(old: Result, new: Result) -> Plugin[Any, Any]:
    """Return the plugin, or refuse if its installed version made neither result."""
    name = new.assessment.plugin
    reason = why_not_installed(name, new.plugin_version)
    if reason and why_not_installed(name, old.plugin_version):
        raise BadInput(_NEEDS_A_VERSION.format(reason=reason))
    return registry.get(name)


def _number_at(output: dict[str, Any], path: str) -> float | None:
    try:
        value = value_at(output, path)
    except NoSuchPath:
        return None
    if not is_number(value):
        return None
    return float(value)


class _Reruns:
    """Runs a plugin on one input after another, and reports how far that is."""

    def __init__(
        self, plugin: Plugin[Any, Any], paths: list[str], space: blobs.Workspace, progress: Progress, expected_runs: int
    ) -> None:
        self._plugin = plugin
        self._paths = paths
        self._space = space
        self._progress = progress
        self._expected_runs = expected_runs
        self._started_runs = 0

    def compute(self, given: Input) -> _Numbers:
        """Return the outputs to explain for an input that holds its seed."""
        self._started_runs += 1
        self._report(0)
        cache = PartCache(self._plugin, given, self._space)
        context = Context(seed=given[_SEED], cache=cache, on_progress=self._report)
        without_seed = {name: value for name, value in given.items() if name != _SEED}
        output = run(self._plugin, canonical(without_seed), context).output
        return {path: _number_at(output, path) for path in self._paths}

    def recompute(self, result: Result) -> dict[str, float]:
        """Return the outputs of a stored result as the installed plugin gives them, or refuse if one is lacking."""
        try:
            computed = self.compute(_input_with_seed(result))
        except BadInput as error:
            raise BadInput(_INPUT_REFUSED.format(result=result.pk, problem=str(error.problems[0]))) from None
        numbers = {}
        for path, value in computed.items():
            if value is None:
                raise BadInput(_OUTPUT_MISSING.format(path=path, result=result.pk), "outputs")
            numbers[path] = value
        return numbers

    def _report(self, fraction_of_run: float, _step: str = "") -> None:
        # Joint trials come on top of the runs that were expected.
        fraction = min((self._started_runs - 1 + fraction_of_run) / self._expected_runs, 1)
        self._progress(fraction, Message("Run {number}.", "Berekening {number}.", number=self._started_runs))


def _input_with_seed(result: Result) -> Input:
    return {**result.input, _SEED: result.seed}


def work(job: Job, progress: Progress) -> None:
    """Carry out a job that `start` queued, and end it with an `AttributionReport`."""
    results = Result.objects.select_related("assessment")
    old = results.get(pk=job.request["old"])
    new = results.get(pk=job.request["new"])
    paths = job.request["outputs"]
    plugin = _installed_plugin(old, new)

    before = _input_with_seed(old)
    after = _input_with_seed(new)
    most = MOST_FACTORS
    if plugin.heavy:
        most = MOST_HEAVY_FACTORS
    places = factors.changed_places(before, after, Declared.by(plugin.input_schema), most)

    with blobs.workspace() as space:
        reruns = _Reruns(plugin, paths, space, progress, expected_runs=len(places) + 2)
        old_again = reruns.recompute(old)
        new_again = reruns.recompute(new)
        trials = factors.trials(before, after, places, reruns.compute)

    outputs = [_attributed(path, old, new, old_again[path], new_again[path], trials) for path in paths]
    report = AttributionReport(
        old=old.pk,
        new=new.pk,
        plugin=plugin.name,
        plugin_version=plugin.version,
        outputs=outputs,
        warnings=_warnings(outputs),
    )
    inquiries.answer(job, report)


def _attributed(
    path: str, old: Result, new: Result, old_again: float, new_again: float, trials: list[Trial[_Numbers]]
) -> AttributedOutput:
    """Split the change in one output. `old_again` and `new_again` are its values under the installed plugin."""
    old_stored = float(value_at(old.output, path))
    new_stored = float(value_at(new.output, path))
    change = new_stored - old_stored
    effects = [_effect(trial, path, old_again, change) for trial in trials]
    sum_of_effects = math.fsum(one.effect or 0 for one in effects)
    return AttributedOutput(
        path=path,
        old=old_stored,
        new=new_stored,
        change=finite(change),
        effects=sorted(effects, key=lambda one: -abs(one.effect or 0)),
        method_effect=finite((old_again - old_stored) + (new_stored - new_again)),
        interaction=finite(new_again - old_again - sum_of_effects),
    )


def _effect(trial: Trial[_Numbers], path: str, base: float, change: float) -> Effect:
    inputs = [path_of(place) for place in trial.places]
    value = None
    if trial.outcome is not None:
        value = trial.outcome[path]
    if value is None:
        reason = trial.refusal or _NO_OUTPUT_ALONE.format(path=path)
        return Effect(inputs=inputs, value=None, effect=None, share=None, reason=reason)
    effect = value - base
    share = None
    if change != 0:
        share = finite(effect / change)
    return Effect(inputs=inputs, value=value, effect=finite(effect), share=share, reason=None)


def _warnings(outputs: list[AttributedOutput]) -> list[str]:
    return [
        _IN_INTERACTION.format(path=output.path, inputs=", ".join(effect.inputs), reason=effect.reason)
        for output in outputs
        for effect in output.effects
        if effect.reason
    ]
