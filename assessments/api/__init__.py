"""The REST API. Views parse, call a service function, and render."""
