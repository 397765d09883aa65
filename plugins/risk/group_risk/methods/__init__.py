"""The methods that find the distribution of total fatalities in a subsystem: exact, or by sampling."""
