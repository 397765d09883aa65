"""A D-Stability project as a model to compute, and the comparison with the result that the project stores."""
