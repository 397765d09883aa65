"""The demo: the published dike-ring tables, and an invented polder."""
