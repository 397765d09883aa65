"""The parts of the output from the solved subsystems: curves, contributions, combinations and reductions."""
