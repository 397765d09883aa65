"""Who stands in the water, and how many die: what `consequences` and `individual_risk` share."""
