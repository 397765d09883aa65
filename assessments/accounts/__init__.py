"""Organisations, their members, and tokens."""
