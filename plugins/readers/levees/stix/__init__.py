"""D-Stability projects (.stix): the choice of a calculation, its stored result, and its model."""

from plugins.readers.levees.stix.model import StixModel, read_model
from plugins.readers.levees.stix.project import Calculation, Project
from plugins.readers.levees.stix.results import StoredResult, read_result
from plugins.readers.levees.stix.settings import Settings, read_settings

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
