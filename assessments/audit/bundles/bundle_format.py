"""The names and shapes in an audit bundle, for its writer and its reader. docs/formats/bundle.md describes them."""

from typing import Annotated, Any

from pydantic import BaseModel, Field

FORMAT = 1
INDEX = "bundle.json"
MANIFEST = "manifest-sha256.txt"
CRATE = "ro-crate-metadata.json"

# The types of sealed row, as the ledger names them.
RESULT = "runs.result"
ASSESSMENT = "runs.assessment"
SETUP = "runs.setup"
RELEASE = "runs.pluginrelease"
REVIEW = "runs.review"
STALE_MARK = "runs.stalemark"
RECORD = "register.record"
REVISION = "register.revision"
FILE = "register.storedfile"

# The parts of a result that lie beside its record, which holds the hash of each as `PART_hash`.
PARTS = ("input", "output", "figures")

Sha256 = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class Index(BaseModel):
    """Which result the bundle is about. Members and organisations have the names that they had at the export."""

    format: int
    result: int
    members: dict[int, str]
    organisations: dict[int, str]


class SealedRow(BaseModel):
    """One row with its hash. `ledger_entry` is None where whoever made the bundle may not read it."""

    type: str
    id: int
    content: dict[str, Any]
    hash: Sha256
    ledger_entry: dict[str, Any] | None


class Edges(BaseModel):
    """What a result read and wrote. Of an edge to something that the bundle's maker may not read, only the hash."""

    edges: list[dict[str, Any]]
    withheld: list[Sha256]


def row_path(kind: str, pk: int) -> str:
    return f"records/{kind}/{pk}.json"


def part_path(result_id: int, part: str) -> str:
    return f"results/{result_id}/{part}.json"


def file_path(sha256: str, name: str) -> str:
    return f"files/{sha256}/{name}"
