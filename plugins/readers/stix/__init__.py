"""D-Stability projects (.stix): the choice of a calculation, its stored result, and its model."""

from plugins.readers.stix.model import StixModel, read_model
from plugins.readers.stix.project import Calculation, Project
from plugins.readers.stix.results import StoredResult, read_result
from plugins.readers.stix.settings import Settings, read_settings

__all__ = [
    "Calculation",
    "Project",
    "Settings",
    "StixModel",
    "StoredResult",
    "read_model",
    "read_result",
    "read_settings",
]
