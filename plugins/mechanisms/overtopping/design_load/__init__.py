"""The discharge under one load, the crest level that it calls for, and the limits of the formulas under that load."""
