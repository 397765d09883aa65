"""What the user reads: the verdict, what was not simulated, the deep parts that a median hides, and the tables."""
