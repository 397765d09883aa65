"""The annual probability of failure: from statistics of water level and wind, or from frequencies of discharges."""
