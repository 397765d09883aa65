"""A plugin's example as parameters that the portal accepts."""

from typing import Any

from assessments.accounts.models import User
from assessments.register import files
from plugins.sdk import Plugin


def example_parameters(user: User, plugin: Plugin[Any, Any]) -> dict[str, Any]:
    """Its files are stored as the user's own uploads, since no input may name a path."""
    return plugin.example_input(lambda path: files.upload_path(user, path).reference)
