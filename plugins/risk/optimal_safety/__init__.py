"""When to raise a dike and by how much, at the lowest total cost, by Eijgenraam (2009)."""
