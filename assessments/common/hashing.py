"""One spelling of a JSON value, and its SHA-256. Stored hashes rest on this, so it can never change."""

import hashlib
import json
from typing import Any

_EXACT_INTEGERS = 2**53


def canonical(value: Any) -> Any:
    """Keys in order, and each number in the one form that survives PostgreSQL's jsonb (2.0 is 2; 1e22 a float)."""
    if isinstance(value, dict):
        return {key: canonical(value[key]) for key in sorted(value)}
    if isinstance(value, list | tuple):
        return [canonical(item) for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_INTEGERS:
        return int(value)
    if isinstance(value, int) and abs(value) >= _EXACT_INTEGERS:
        return float(value)
    return value


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(canonical(value), separators=(",", ":"), allow_nan=False).encode()).hexdigest()
