"""A plugin's example as parameters that the portal accepts."""

from pathlib import Path
from typing import Any

from assessments.accounts.models import User
from assessments.register import files
from plugins.sdk import Plugin


def example_parameters(user: User, plugin: Plugin[Any, Any]) -> dict[str, Any]:
    """Its files are stored as the user's own uploads, since no input may name a path."""

    def store(path: Path) -> dict[str, str]:
        with path.open("rb") as stream:
            return files.upload(user, path.name, stream).reference

    return plugin.example_input(store)
