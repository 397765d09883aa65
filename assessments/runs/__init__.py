"""Assessments, jobs, results, their dependencies and their review."""
