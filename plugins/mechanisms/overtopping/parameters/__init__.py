"""Model factors and critical discharges, with the values from the literature for what the input leaves open."""
