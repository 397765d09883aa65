"""How a setup becomes a frozen input: references, defaults, look-ups and the keys that they watch."""
