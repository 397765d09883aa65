"""Which neighbourhoods have no result, although their row holds numbers."""

WITHOUT_VALUE = ("not_simulated", "no_data", "water")
"""The coverages for which an output keeps a 0, for the programs that read it as a number. People must not see that."""
