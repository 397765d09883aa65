"""From cross-sections to the flood probability of a polder."""
