"""The plugin `regional_norm`: the IPO class for a polder's damage, checked against loss of life.

`norms` finds the class and the norms in force, `life` holds the checks on LIR and group risk, and `compute` picks the
criterion that governs.
"""
