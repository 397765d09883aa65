"""From the fields and tables of an input to the ground of each situation, with warnings for what is implausible."""
