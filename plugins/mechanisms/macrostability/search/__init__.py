"""The search for the critical slip surface: which surfaces are tried, where, and how the best are refined."""
