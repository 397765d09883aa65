"""Give the thousands of files of a delivery their names in an organisation."""

from assessments.accounts.models import User
from assessments.ledger import ledger
from assessments.register.blobs import Blob
from assessments.register.models import StoredFile


def register_all(author: User, organisation_id: int, blobs: list[Blob]) -> dict[Blob, StoredFile]:
    """Do as `files.register` for many, in a write of their own. Only new ones are handled under the lock."""
    registered = _known(organisation_id, blobs)
    missing = [blob for blob in dict.fromkeys(blobs) if blob not in registered]
    if not missing:
        return registered
    owner = {"organisation_id": organisation_id, "author": author}
    with ledger.writing(author):
        registered |= _known(organisation_id, missing)
        new = {
            blob: StoredFile(name=blob.name, sha256=blob.sha256, size=blob.size, **owner)
            for blob in missing
            if blob not in registered
        }
        ledger.seal("file.stored", list(new.values()))
    return registered | new


def _known(organisation_id: int, blobs: list[Blob]) -> dict[Blob, StoredFile]:
    rows = StoredFile.objects.filter(organisation=organisation_id, sha256__in=[blob.sha256 for blob in blobs])
    return {Blob(row.name, row.sha256, row.size): row for row in rows}
