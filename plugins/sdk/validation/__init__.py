"""From raw input to a model, with every fault named by its field, in both languages."""

from plugins.sdk.validation.faults import MOST_PROBLEMS, REQUIRED, validate
from plugins.sdk.validation.hints import nearest_name

__all__ = ["MOST_PROBLEMS", "REQUIRED", "nearest_name", "validate"]
