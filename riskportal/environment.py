"""Reading settings from the environment. A value that makes no sense stops the start, by name."""

import math
import os
from typing import Any
from urllib.parse import urlsplit

from riskportal.errors import CannotStart
from riskportal.home import home


def number(name: str, default: float, least: float) -> float:
    written = os.environ.get(name) or str(default)
    try:
        value = float(written)
    except ValueError:
        value = math.nan
    if not least <= value < math.inf:
        raise CannotStart(f"{name} is {written!r}; give a number of at least {least:g}")
    return value


def required(name: str, because: str) -> str:
    if not os.environ.get(name):
        raise CannotStart(f"set {name}, since {because}")
    return os.environ[name]


def required_url(name: str, because: str) -> str:
    written = required(name, because)
    try:
        parts = urlsplit(written)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise CannotStart(f"{name} is {written!r}; give a whole address, starting with https://")
    return written


def public_url() -> str:
    written = os.environ.get("RISKPORTAL_URL", "").rstrip("/")
    parts = urlsplit(written)
    if written and (parts.scheme not in ("http", "https") or not parts.hostname or parts.path):
        raise CannotStart(f"RISKPORTAL_URL is {written!r}; write it like https://risk.example.org, without a path")
    return written


def file_store() -> dict[str, Any]:
    place = os.environ.get("RISKPORTAL_FILES") or str(home() / "files")
    if not place.startswith("s3://"):
        return {"BACKEND": "assessments.register.storage.AtomicFileSystemStorage", "OPTIONS": {"location": place}}
    bucket, _, prefix = place.removeprefix("s3://").partition("/")
    endpoint = os.environ.get("AWS_ENDPOINT_URL") or None
    options = {"bucket_name": bucket, "location": prefix.strip("/"), "endpoint_url": endpoint}
    return {"BACKEND": "assessments.register.s3.BucketStorage", "OPTIONS": options}
