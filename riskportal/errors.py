"""The error of a machine that is not ready. `bin/` imports this before there is a venv."""


class CannotStart(Exception):
    """The machine lacks something. The message says what, and how to mend it."""
