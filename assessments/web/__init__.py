"""The web portal. Views parse, call a service function, and render."""
