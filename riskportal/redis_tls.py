"""Making every Redis client check the server of a `rediss://` address.

The options go into the address itself, which kombu and redis-py both read, so that no client can be forgotten.
Left to themselves, kombu checks nothing, and redis-py before version 6 does not check the host name.
"""

import ssl
from urllib.parse import parse_qsl, urlencode, urlsplit

from riskportal.errors import CannotStart


def with_verification(url: str) -> str:
    """Return the address with the checks of certificate and host name switched on, unless it switches them off."""
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    options = dict(parse_qsl(parts.query))
    # Kombu takes a word that it does not know for "check nothing", and redis-py refuses Celery's CERT_REQUIRED.
    requirement = _choice(options, "ssl_cert_reqs", ["required", "optional", "none"])
    check_hostname = _choice(options, "ssl_check_hostname", ["true", "false"])
    if requirement == "none":
        check_hostname = "false"
    if "ssl_ca_certs" in options:
        _check_authority(options["ssl_ca_certs"])
    options["ssl_cert_reqs"] = requirement
    options["ssl_check_hostname"] = check_hostname
    return parts._replace(query=urlencode(options)).geturl()


def _choice(options: dict[str, str], name: str, allowed: list[str]) -> str:
    """Return an option as both libraries spell it. The first allowed value is the default."""
    value = options.get(name, allowed[0]).lower().removeprefix("cert_")
    if value not in allowed:
        raise CannotStart(f"{name} in REDIS_URL is {options[name]!r}; leave it out, or give {' or '.join(allowed)}")
    return value


def _check_authority(path: str) -> None:
    try:
        ssl.create_default_context(cafile=path)
    except OSError as error:
        raise CannotStart(
            f"ssl_ca_certs in REDIS_URL is {path!r}, which is no readable file of PEM certificates: {error.strerror}"
        ) from None
