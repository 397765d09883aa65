"""The semi-probabilistic check F ≥ γn·γd·γb: the design factor, the verdict for each class, and their warnings."""
