"""What a running calculation may ask of its surroundings."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TypeVar

from plugins.sdk.messages import Message, dutch, dutch_in, with_dutch
from plugins.sdk.models import Text, text

T = TypeVar("T")
UNVERIFIED = text(
    "Unverified default: {default}. Check it against the guideline that applies.",
    "Niet-geverifieerde standaardwaarde: {default}. Controleer die aan de hand van de geldende richtlijn.",
)


def unverified_default_in(warning: str) -> str | None:
    """Return the default that a warning of `Context.warn_unverified` names, also if another plugin passed it on."""
    default = _default_in(warning, UNVERIFIED.en)
    if default is None:
        return None
    return Message.verbatim(default, _default_in(dutch(warning), UNVERIFIED.nl) or default)


def _default_in(warning: str, template: str) -> str | None:
    before, after = template.split("{default}")
    if found := re.search(f"{re.escape(before)}(.+){re.escape(after)}", warning, re.DOTALL):
        return found[1]
    return None


class Cache(Protocol):
    def get(self, key: Any) -> Any | None: ...

    def put(self, key: Any, value: Any) -> None: ...


@dataclass
class Context:
    """`Context()` suits a test. All randomness must come from `seed`, so that a result can be replayed."""

    seed: int = 0
    output_folder: Path | None = None
    cache: Cache | None = None
    on_progress: Callable[[float, str], None] | None = None
    warnings: list[str] = field(default_factory=list)

    def progress(self, fraction: float, message: str = "") -> None:
        """Report progress from 0 to 1, from the calling thread. Raises `Cancelled` if the job was cancelled."""
        if self.on_progress:
            self.on_progress(min(max(fraction, 0.0), 1.0), message)

    def warn(self, message: str | Text, /, **values: object) -> None:
        """Add a warning to the result, once. A `Text` is a template for `values`; a plain string has no Dutch."""
        if isinstance(message, Text):
            message = message.format(**values)
        if message not in self.warnings:
            self.warnings.append(message)

    def warn_unverified(self, default: str) -> None:
        """Say that the answer rests on a default that was not checked against its source."""
        self.warn(UNVERIFIED, default=default)

    def output_file(self, name: str) -> Path | None:
        """Where to write a file that belongs to the result, or None when nobody wants files."""
        if self.output_folder is None:
            return None
        return self.output_folder / Path(name).name

    def cached(self, key: Any, compute: Callable[[], T]) -> T:
        """Reuse a part of the work between runs of this plugin version.

        Key and value are JSON. The key must hold all that the value depends on (`File.sha256` for files), and the
        value must hold any warnings, since `compute` may not run. Safe to call from several threads.
        """
        if self.cache is None:
            return compute()
        # Release 1.0.0 kept bare values under the plugin's own key.
        entry_key = {"with_dutch": key}
        if entry := self.cache.get(entry_key):
            return with_dutch(entry["value"], entry["dutch"])
        value = compute()
        self.cache.put(entry_key, {"value": value, "dutch": dutch_in(value)})
        return value
