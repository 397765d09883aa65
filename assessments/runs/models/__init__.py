"""The tables of `runs`. All but the jobs and the standing tables only ever grow."""

from assessments.runs.models.assessments import Assessment, Setup
from assessments.runs.models.jobs import Batch, Job
from assessments.runs.models.results import Edge, PluginRelease, Result, StaleMark
from assessments.runs.models.reviews import Review
from assessments.runs.models.standing import FileStanding, ResultStanding, RevisionStanding, SetupStanding

__all__ = [
    "Assessment",
    "Batch",
    "Edge",
    "FileStanding",
    "Job",
    "PluginRelease",
    "Result",
    "ResultStanding",
    "Review",
    "RevisionStanding",
    "Setup",
    "SetupStanding",
    "StaleMark",
]
