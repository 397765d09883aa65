from assessments.runs.models.assessments import Assessment, Setup
from assessments.runs.models.jobs import Batch, Job
from assessments.runs.models.results import Edge, PluginRelease, Result, Review, StaleMark

__all__ = ["Assessment", "Batch", "Edge", "Job", "PluginRelease", "Result", "Review", "Setup", "StaleMark"]
