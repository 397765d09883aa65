"""How each resource is rendered."""
