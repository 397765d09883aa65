"""The work of a calculation job: compute a frozen input, unless that was done before, and store the version."""

from functools import partial
from typing import Any

from assessments.common.documents import check_storable
from assessments.common.hashing import canonical
from assessments.ledger import writes
from assessments.register import blobs
from assessments.runs import assessments, results
from assessments.runs.inputs.declarations import libraries
from assessments.runs.inputs.references import Frozen
from assessments.runs.jobs import lifecycle
from assessments.runs.jobs.execution import Progress
from assessments.runs.jobs.part_cache import PartCache
from assessments.runs.models import Edge, Job, Result, Setup
from assessments.runs.standing.corrections import why_outdated
from plugins.sdk import BadInput, Context, Message, Plugin, registry, run


def calculate(job: Job, progress: Progress) -> None:
    """Do a calculation job. The result and the job's end are stored in one transaction."""
    setup = Setup.objects.select_related("assessment__subject", "organisation").get(jobs=job)
    plugin = registry.get(setup.assessment.plugin)
    if job.frozen:
        frozen = Frozen(**job.frozen)
    else:
        frozen = _freeze_now(job, setup)
    computed = _computed_before(plugin, frozen, setup.seed) or _compute(plugin, frozen, setup.seed, progress)
    prepare = partial(results.prepare, job.author, setup, plugin, frozen, computed, fresh_only=_is_refresh(job))
    with writes.committing(job.author, prepare) as result, lifecycle.finishing(job) as outcome:
        outcome["result"] = result


def _is_refresh(job: Job) -> bool:
    return bool(job.request.get("needs_success"))


def _freeze_now(job: Job, setup: Setup) -> Frozen:
    """A job that waited for others reads their results, so it could not be frozen when it was accepted."""
    if _is_refresh(job):
        unsuccessful = job.after.exclude(state=Job.State.SUCCEEDED).exclude(setup__assessment=setup.assessment).first()
        if unsuccessful:
            message = Message(
                "it rests on job {id}, which ended as {state}; mend that first",
                "dit berust op taak {id}, die is geëindigd als {state}; herstel dat eerst",
                id=unsuccessful.pk,
                state=lifecycle.ENDED_AS[unsuccessful.state],
            )
            raise BadInput(message)
    return assessments.frozen_input(setup)


def _computed_before(plugin: Plugin[Any, Any], frozen: Frozen, seed: int) -> results.Computed | None:
    """Return a copy of what the installed code gave for this input and seed, if an intact one is stored."""
    same = {"input_hash": frozen.input_hash, "seed": seed, "plugin_version": plugin.version}
    alike = Result.objects.filter(assessment__plugin=plugin.name, **same)
    first_of_each_release = alike.light().order_by("release", "pk").distinct("release")
    earlier = next((result for result in first_of_each_release if not why_outdated(result, plugin)), None)
    if earlier is None or not results.is_intact(earlier):
        return None
    written = earlier.edges.filter(use=Edge.Use.WROTE).select_related("file").order_by("pk")
    files = [blobs.Blob(edge.file.name, edge.file.sha256, edge.file.size) for edge in written if edge.file]
    if any(blobs.damage_to(file.sha256, file.name) for file in files):
        # Computing writes the files again, which repairs them.
        return None
    return results.Computed(earlier.output, earlier.figures, files, earlier.libraries, earlier.dutch, reused=True)


def _compute(plugin: Plugin[Any, Any], frozen: Frozen, seed: int, progress: Progress) -> results.Computed:
    with blobs.workspace() as space:
        folder = space.subfolder("output")
        cache = PartCache(plugin, frozen.input, space)
        context = Context(seed=seed, output_folder=folder, cache=cache, on_progress=progress)
        outcome = run(plugin, canonical(frozen.input), context, figures=True)
        check_storable([outcome.output, outcome.figures], Message("the output", "de uitvoer"))
        files = [blobs.put_path(path) for path in sorted(folder.iterdir()) if path.is_file()]
    return results.Computed(outcome.output, outcome.figures, files, libraries(), outcome.dutch or None)
