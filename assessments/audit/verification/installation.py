"""Check a whole installation: the ledger, every record and every stored file. The portal may run meanwhile."""

# English only: this module speaks only through `riskportal verify`.

from collections.abc import Callable, Collection, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice

from django.core.exceptions import SuspiciousOperation
from django.db import DataError, connection, transaction

from assessments.audit.verification import ledger_checks, record_checks
from assessments.audit.verification.ledger_checks import Head
from assessments.ledger.models import LedgerEntry
from assessments.register.models import StoredFile
from assessments.runs.standing import standing_tables

MOST_FAULTS = 20
# What a check may raise when it meets a value that was put in the database by hand.
_ERRORS_FROM_FOREIGN_VALUES = (
    DataError,
    ArithmeticError,
    AttributeError,
    LookupError,
    RecursionError,
    SuspiciousOperation,
    TypeError,
    ValueError,
)


@dataclass(frozen=True)
class Verification:
    """`faults` are the first that were found, and empty if all is well. `head` is None for an empty ledger."""

    faults: list[str]
    head: Head | None
    records: int
    files: int


def verify(noted: Head | None = None, left_out: Collection[str] = ()) -> Verification:
    """Check the installation, and return the first faults.

    `noted` is a ledger entry that must still be there. Files with a hash in `left_out` are neither checked nor counted.
    Inside a transaction, this checks what that transaction sees. Otherwise it takes one snapshot of its own.
    """
    with _snapshot():
        # A check that is left halfway must end its savepoint before the next query.
        with closing(_faults(noted, left_out)) as faults:
            first = list(islice(faults, MOST_FAULTS))
        head = _head()
        records = sum(model._default_manager.count() for model in record_checks.sealed_models())
        files = StoredFile.objects.exclude(sha256__in=left_out).values("sha256").distinct().count()
        return Verification(first, head, records, files)


def _head() -> Head | None:
    last = LedgerEntry.objects.order_by("-sequence").values_list("sequence", "hash").first()
    if last is None:
        return None
    return Head(*last)


@contextmanager
def _snapshot() -> Iterator[None]:
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                # Every cursor is read to its end, so plan for that and not for its first rows.
                cursor.execute("SET LOCAL cursor_tuple_fraction = 1")
        yield


def _checks(noted: Head | None, left_out: Collection[str]) -> Iterator[tuple[str, Callable[[], Iterator[str]]]]:
    """Yield each check, after the name of what it reads. A check yields a sentence for each fault."""
    yield "the ledger", ledger_checks.chain
    if noted:
        yield "the ledger", partial(ledger_checks.noted_head, noted)
    yield "the ledger", ledger_checks.removed_rows
    for model in record_checks.sealed_models():
        yield model._meta.label_lower, partial(record_checks.sealed_rows, model)
    yield "the neighbourhoods", record_checks.neighbourhood_sets
    yield "the edges", record_checks.stray_rows
    yield "the accounts", ledger_checks.accounts
    yield "the tokens", ledger_checks.tokens
    yield "the jobs", ledger_checks.jobs
    yield "the standing", standing_tables.differences
    yield "the files", partial(record_checks.stored_files, left_out)


def _faults(noted: Head | None, left_out: Collection[str]) -> Generator[str, None, None]:
    for what, check in _checks(noted, left_out):
        try:
            # Under a savepoint, a query that fails in one check does not stop the others.
            with transaction.atomic():
                yield from check()
        except _ERRORS_FROM_FOREIGN_VALUES as error:
            yield f"there is a value in {what} that the portal cannot have written: {error}"
