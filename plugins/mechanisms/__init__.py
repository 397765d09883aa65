"""Levee failure mechanisms, and the input, output and figures that they share."""
