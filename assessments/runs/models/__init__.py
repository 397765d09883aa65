from assessments.runs.models.assessments import Assessment, Setup
from assessments.runs.models.jobs import Batch, Job
from assessments.runs.models.results import Edge, PluginRelease, Result, StaleMark
from assessments.runs.models.reviews import Review

__all__ = ["Assessment", "Batch", "Edge", "Job", "PluginRelease", "Result", "Review", "Setup", "StaleMark"]
