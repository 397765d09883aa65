"""Parts of calculations that plugins keep between runs. The folder `cache` in the file store may be emptied."""

import json
from contextlib import suppress
from typing import Any

from django.core import signing
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from assessments.common.hashing import digest
from assessments.register.blobs import Workspace
from plugins.sdk import Plugin
from plugins.sdk.versions import versions_run_by


class PartCache:
    """Entries are signed, as they are outside the ledger: one that was altered is computed again."""

    def __init__(self, plugin: Plugin[Any, Any], data: Any, space: Workspace) -> None:
        """`data` is the plugin's input, which may name a further plugin that it runs. `space` gives it its files."""
        self.owner = [plugin.name, plugin.version, versions_run_by(plugin, data)]
        self._space = space

    def _place(self, key: Any) -> tuple[str, signing.Signer]:
        name = digest([*self.owner, key])
        return f"cache/{name[:2]}/{name}", signing.Signer(salt=name)

    def get(self, key: Any) -> Any | None:
        name, signer = self._place(key)
        try:
            with default_storage.open(name) as stored:
                return json.loads(signer.unsign(stored.read().decode()))
        except (OSError, ValueError, signing.BadSignature):
            return None

    def put(self, key: Any, value: Any) -> None:
        name, signer = self._place(key)
        self._space.note_derived(name)
        with suppress(OSError):
            default_storage.save(name, ContentFile(signer.sign(json.dumps(value)).encode()))
