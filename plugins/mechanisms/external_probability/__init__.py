"""A probability that was assessed elsewhere, with its report."""
