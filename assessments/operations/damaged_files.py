"""Describe damaged files so that an operator can find them, and knows whom to ask for a good copy."""

# English only: this module speaks only to the operator, through the command line.

from collections import defaultdict

from django.db.models import Min
from pydantic import BaseModel

from assessments.register import blobs
from assessments.register.damage import DamagedFile, Fault
from assessments.register.models import StoredFile
from assessments.runs.models import Edge


class FileName(BaseModel):
    """One organisation's name for some content. `result` is the first that wrote it, or None for an upload."""

    id: int
    name: str
    organisation: str
    result: int | None = None

    def __str__(self) -> str:
        origin = f"files/{self.id} of {self.organisation}"
        if self.result:
            origin += f", written by result {self.result}"
        return f"{self.name} ({origin})"


class DamageReport(BaseModel):
    """Damaged content, with its `place` in the file store and all the `names` that it has in the portal."""

    sha256: str
    fault: Fault
    cause: str = ""
    place: str
    names: list[FileName]

    def __str__(self) -> str:
        fault = self.fault.phrase.en
        if self.cause:
            fault += f" ({self.cause})"
        return f"{self.place} {fault}: {'; '.join(map(str, self.names))}"


def names_by_content() -> dict[str, list[FileName]]:
    """Return the names of all content that the database refers to, by SHA-256.

    Only columns that every release has are read, since a backup may be made before an upgrade's migrations.
    """
    written = Edge.objects.filter(use=Edge.Use.WROTE).values("file").annotate(first=Min("result"))
    writers = dict(written.values_list("file", "first"))
    rows = StoredFile.objects.order_by("sha256", "pk").values_list("sha256", "pk", "name", "organisation__name")
    names = defaultdict(list)
    for sha256, pk, name, organisation in rows:
        names[sha256].append(FileName(id=pk, name=name, organisation=organisation, result=writers.get(pk)))
    return dict(names)


def report_of(sha256: str, damage: DamagedFile, names: list[FileName]) -> DamageReport:
    place = blobs.place_of(sha256)
    return DamageReport(sha256=sha256, fault=damage.fault, cause=damage.cause, place=place, names=names)
