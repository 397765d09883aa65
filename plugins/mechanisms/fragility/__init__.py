"""A fragility curve that was computed elsewhere."""
