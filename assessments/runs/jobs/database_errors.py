"""What an error of the database means for the job that met it."""

import psycopg
from django.db import InterfaceError, OperationalError

from assessments.common.errors import is_database_full
from assessments.runs.jobs.endings import Ending, failure, fault
from plugins.sdk import Message

DATABASE_FULL = failure(
    Message(
        "The database's disk is full. Tell the operator, and start the job again when there is room.",
        "De schijf van de database is vol. Meld het aan de systeembeheerder, en start de taak opnieuw als er ruimte "
        "is.",
    )
)
OUT_OF_REACH = fault(Message("The database was out of reach.", "De database was niet bereikbaar."))
_TOOK_TOO_LONG = fault(
    Message(
        "The database ended a transaction that took too long.",
        "De database beëindigde een transactie die te lang duurde.",
    )
)

# By SQLSTATE, or by its class of two characters: appendix A of PostgreSQL's manual.
_BY_CODE = {
    "08": OUT_OF_REACH,
    "25006": fault(Message("The database was read-only.", "De database was alleen te lezen.")),
    "25P03": _TOOK_TOO_LONG,
    "25P04": _TOOK_TOO_LONG,
    "40": fault(
        Message(
            "The database broke off a conflict with another transaction.",
            "De database brak een conflict met een andere transactie af.",
        )
    ),
    "40P01": fault(
        Message(
            "The database broke off a deadlock with another transaction.",
            "De database brak een deadlock met een andere transactie af.",
        )
    ),
    "53200": fault(Message("The database ran out of memory.", "De database had te weinig geheugen.")),
    "53300": fault(Message("The database had no connection to spare.", "De database had geen verbinding vrij.")),
    "54": failure(
        Message(
            "What it had to store or ask is too large for the database. Tell the operator.",
            "Wat de taak moest opslaan of opvragen is te groot voor de database. Meld het aan de systeembeheerder.",
        )
    ),
    "55P03": fault(
        Message(
            "The database's timeout passed while it waited for a lock.",
            "De wachttijd van de database verstreek terwijl de taak op een vergrendeling wachtte.",
        )
    ),
    "57": OUT_OF_REACH,
    "57014": fault(
        Message(
            "The database cancelled a statement, at its timeout or on request.",
            "De database brak een opdracht af, na de wachttijd of op verzoek.",
        )
    ),
    "58": failure(
        Message(
            "The database could not read or write its own files. Tell the operator.",
            "De database kon haar eigen bestanden niet lezen of schrijven. Meld het aan de systeembeheerder.",
        )
    ),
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
        return fault(
            Message(
                "The database refused a statement with SQLSTATE {code}.",
                "De database weigerde een opdracht met SQLSTATE {code}.",
                code=code,
            )
        )
    # Without a code, it was not the server that spoke.
    return OUT_OF_REACH


def _sqlstate(error: BaseException) -> str:
    """Return the code of the driver's error that Django wrapped, or an empty text."""
    if isinstance(error.__cause__, psycopg.Error):
        return error.__cause__.sqlstate or ""
    return ""
