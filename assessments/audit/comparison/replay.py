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
from plugins.sdk import File, Message

_ALTERED = Message(
    "The stored result no longer matches its hash. Tell the operator to run riskportal verify.",
    "Het opgeslagen resultaat klopt niet meer met zijn hash. Vraag de systeembeheerder om riskportal verify uit te "
    "voeren.",
)


# English only: the description is for the API's reference.
class ReplayReport(Comparison):
    result: int
    plugin: str
    plugin_version: str
    libraries: list[Change] = Field(description="The libraries of which another version is installed now.")


def start(user: User, result: Result) -> Job:
    """Queue the replay of a result. The caller has checked that the user may read it."""
    return inquiries.ask(user, Job.Kind.REPLAY, {"result": result.pk}, plugin=result.assessment.plugin)


def work(job: Job, progress: Progress) -> None:
    """Carry out a job that `start` queued, and end it with a `ReplayReport`."""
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
    if not _is_as_sealed(result):
        return Comparison(verdict="different", message=_ALTERED)
    with blobs.workspace() as space:
        written = [files.opened(file, space) for file in results.written_files(result)]
        stored = Calculation(
            plugin=result.assessment.plugin,
            plugin_version=result.plugin_version,
            seed=result.seed,
            input=result.input,
            output=result.worded.output,
            files=written,
            runs=versions_run_for(result),
        )
        folder = space.subfolder("output")
        comparison = recompute(stored, folder, progress)
        _repair(written, folder)
    return comparison


def _is_as_sealed(result: Result) -> bool:
    """Tell whether the row, its input and its output still have the hashes with which they were stored."""
    if result.computed_hash() != result.hash:
        return False
    return digest(result.input) == result.input_hash and results.is_intact(result)


def _repair(written: list[File], folder: Path) -> None:
    """Store again the files that came out the same. This mends a damaged file that an old version wrote."""
    hashes = {file.sha256 for file in written}
    for path in folder.iterdir():
        if path.is_file() and File.at(path).sha256 in hashes:
            blobs.put_path(path)
