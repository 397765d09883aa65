"""How long writes hold the one write lock, beside release 1.0.0."""
