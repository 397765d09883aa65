"""Consequences, risk and norms."""
