"""Runs any other plugin on variations of its input, and compares what comes out."""
