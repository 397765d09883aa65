"""Piping: uplift, heave and backward erosion."""
