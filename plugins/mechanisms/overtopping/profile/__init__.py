"""From a drawn or surveyed profile to the outer slope that the formulas take."""
