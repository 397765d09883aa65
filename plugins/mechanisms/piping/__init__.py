"""The plugin `piping`: uplift, heave and backward erosion.

`physics` holds the formulas and `limit_states` joins them. `design` is the check with safety factors, and
`probability` the annual probability, which `sampling_check` verifies.
"""
