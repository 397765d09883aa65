"""The folder that holds an installation's state."""

import os
import secrets
import tempfile
from pathlib import Path

from riskportal.errors import CannotStart


def home() -> Path:
    folder = Path(os.environ.get("RISKPORTAL_HOME") or "~/.local/share/riskportal").expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise CannotStart(f"cannot make {folder}: {error.strerror}; set RISKPORTAL_HOME to another folder") from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise CannotStart(f"you may not write in {folder}; set RISKPORTAL_HOME to another folder")
    return folder


def secret_key() -> str:
    """Return this installation's own key, made on first use."""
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
