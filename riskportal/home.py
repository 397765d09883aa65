"""The folder that holds an installation's state."""

import os
import secrets
import tempfile
from pathlib import Path


def home() -> Path:
    folder = Path(os.environ.get("RISKPORTAL_HOME") or "~/.local/share/riskportal").expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key() -> str:
    """This installation's own key, made on first use."""
    path = home() / "secret-key"
    if not path.exists():
        # Linking is atomic, so processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(64))
            draft.flush()
            os.fsync(draft.fileno())
            try:
                os.link(draft.name, path)
            except FileExistsError:
                return path.read_text()
    return path.read_text()
