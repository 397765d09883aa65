"""The web portal. Views parse, call a service function, and render.

From the top down: `urls`, `purpose_built`, `views`, then `forms`, `maps` and `templatetags`, then the loose modules
that they share. Only `purpose_built` may name a plugin or its fields.
"""
