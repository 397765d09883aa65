"""The cheapest flood probabilities that meet a limit on individual risk and on group risk."""
