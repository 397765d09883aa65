"""Submitting, approving and rejecting: who may, what it covers, and what waits."""
