"""Who stands in the water, and how many die: what `consequences`, `individual_risk` and `bathtub` share.

`mortality` and `deep_part` hold the formulas. `walk` passes once over a simulation, and counts with `people` and
`model_domain`. `surroundings` reads what `inputs` declares: the neighbourhoods, and the permanent `water`.
`checks` says who is missing from the count, and `without_value` which neighbourhoods have no result.
"""

# Raise it when the same input gives another answer. The results of the plugins that run this package then turn stale.
__version__ = "1.1.0"
