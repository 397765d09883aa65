"""A message in the active language."""

from assessments.common.language import in_language as translated

__all__ = ["translated"]
