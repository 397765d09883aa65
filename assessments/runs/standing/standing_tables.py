"""Check the standing tables against the sealed rows, and rebuild them."""

from collections.abc import Iterator
from typing import Any

from django.db import connection

from assessments.ledger import ledger
from assessments.standing import DERIVATIONS
from assessments.standing.derivation import Derivation

# English only: this module reports to an operator, through `riskportal verify`.
_ADVICE = "run `riskportal rebuild`"


def rebuild() -> int:
    """Make every standing row what the sealed rows say. Return how many rows were wrong, missing or surplus."""
    mended = 0
    with ledger.writing(), connection.cursor() as cursor:
        for derivation in DERIVATIONS:
            cursor.execute(derivation.remove_surplus())
            mended += cursor.rowcount
            cursor.execute(derivation.update())
            mended += cursor.rowcount
    with connection.cursor() as cursor:
        cursor.execute(f"ANALYZE {', '.join(derivation.table for derivation in DERIVATIONS)}")
    return mended


def differences() -> Iterator[str]:
    """Name each standing row that does not follow from the sealed rows.

    The SQL comes from this program and reads only sealed rows, so it does not trust the database's own triggers.
    """
    for derivation in DERIVATIONS:
        with connection.chunked_cursor() as cursor:
            cursor.execute(derivation.differences())
            for key, stored, derived in cursor:
                yield f"the standing of {derivation.of} {key} {_fault(derivation, stored, derived)}; {_ADVICE}"


def _fault(derivation: Derivation, stored: dict[str, Any] | None, derived: dict[str, Any] | None) -> str:
    if stored is None:
        return "is missing"
    if derived is None:
        return "is surplus"
    wrong = [name for name in derivation.columns if stored[name] != derived[name]]
    said = ", ".join(f"{name} is {stored[name]!r} and should be {derived[name]!r}" for name in wrong)
    return f"does not follow from the records: {said}"
