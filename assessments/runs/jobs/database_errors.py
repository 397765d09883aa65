"""What an error of the database means for the job that met it."""

import psycopg
from django.db import InterfaceError, OperationalError

from assessments.common.errors import is_database_full
from assessments.runs.jobs.endings import Ending, failure, fault

DATABASE_FULL = failure("The database's disk is full. Tell the operator, and start the job again when there is room.")
OUT_OF_REACH = fault("The database was out of reach.")

# By SQLSTATE, or by its class of two characters: appendix A of PostgreSQL's manual.
_BY_CODE = {
    "08": OUT_OF_REACH,
    "25006": fault("The database was read-only."),
    "25P03": fault("The database ended a transaction that took too long."),
    "25P04": fault("The database ended a transaction that took too long."),
    "40": fault("The database broke off a conflict with another transaction."),
    "40P01": fault("The database broke off a deadlock with another transaction."),
    "53200": fault("The database ran out of memory."),
    "53300": fault("The database had no connection to spare."),
    "54": failure("What it had to store or ask is too large for the database. Tell the operator."),
    "55P03": fault("The database's timeout passed while it waited for a lock."),
    "57": OUT_OF_REACH,
    "57014": fault("The database cancelled a statement, at its timeout or on request."),
    "58": failure("The database could not read or write its own files. Tell the operator."),
}


def ending_for(error: BaseException) -> Ending | None:
    """Return how the error ends an attempt, or None if it is not about the state of the database."""
    if is_database_full(error):
        return DATABASE_FULL
    code = _sqlstate(error)
    if known := _BY_CODE.get(code) or _BY_CODE.get(code[:2]):
        return known
    if not isinstance(error, InterfaceError | OperationalError):
        return None
    if code:
        return fault(f"The database refused a statement with SQLSTATE {code}.")
    # Without a code, it was not the server that spoke.
    return OUT_OF_REACH


def _sqlstate(error: BaseException) -> str:
    """Return the code of the driver's error that Django wrapped, or an empty text."""
    if isinstance(error.__cause__, psycopg.Error):
        return error.__cause__.sqlstate or ""
    return ""
