"""The charts and map layers that are stored with a result: their classes of values, their data and their pictures."""
