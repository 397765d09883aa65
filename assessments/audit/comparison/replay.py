"""Rerun a result from its frozen input, as a job."""

from pathlib import Path

from pydantic import Field

from assessments.accounts.models import User
from assessments.audit import inquiries
from assessments.audit.comparison.changes import Change, mismatches
from assessments.audit.comparison.declared import Declared
from assessments.audit.comparison.recomputation import Calculation, Comparison, recompute
from assessments.common.hashing import digest
from assessments.register import blobs, files
from assessments.runs import results
from assessments.runs.inputs.declarations import libraries, versions_run_for
from assessments.runs.jobs.execution import Progress
from assessments.runs.models import Job, Result
from plugins.sdk import File


class ReplayReport(Comparison):
    result: int
    plugin: str
    plugin_version: str
    libraries: list[Change] = Field(description="The libraries of which another version is installed now.")


def start(user: User, result: Result) -> Job:
    """The caller has checked that the user may read the result."""
    large = inquiries.is_heavy(result.assessment.plugin)
    return inquiries.ask(user, Job.Kind.REPLAY, {"result": result.pk}, large=large)


def work(job: Job, progress: Progress) -> None:
    result = Result.objects.select_related("assessment").get(pk=job.request["result"])
    report = ReplayReport(
        **dict(_compare(result, progress)),
        result=result.pk,
        plugin=result.assessment.plugin,
        plugin_version=result.plugin_version,
        libraries=[one.described() for one in mismatches(result.libraries, libraries(), Declared())],
    )
    inquiries.answer(job, report)


def _compare(result: Result, progress: Progress) -> Comparison:
    sealed = (result.computed_hash(), digest(result.input)) == (result.hash, result.input_hash)
    if not (sealed and results.is_intact(result)):
        message = "The stored result no longer matches its hash. Tell the operator to run riskportal verify."
        return Comparison(verdict="different", message=message)
    with blobs.workspace() as space:
        written = [files.opened(file, space) for file in results.written_files(result)]
        plugin = result.assessment.plugin
        runs = versions_run_for(result)
        stored = Calculation(plugin, result.plugin_version, result.seed, result.input, result.output, written, runs)
        folder = space.subfolder("output")
        comparison = recompute(stored, folder, progress)
        _repair(written, folder)
    return comparison


def _repair(written: list[File], folder: Path) -> None:
    """Store again what came out the same, since only a replay still has the input of an old result."""
    hashes = {file.sha256 for file in written}
    for path in folder.iterdir():
        if path.is_file() and File.at(path).sha256 in hashes:
            blobs.put_path(path)
