"""The names and shapes in an audit bundle, for its writer and its reader. docs/formats/bundle.md describes them."""

from typing import Annotated, Any

from pydantic import BaseModel, Field

FORMAT = 1
INDEX = "bundle.json"
MANIFEST = "manifest-sha256.txt"
CRATE = "ro-crate-metadata.json"

RESULT, ASSESSMENT, SETUP, RELEASE = "runs.result", "runs.assessment", "runs.setup", "runs.pluginrelease"
REVIEW, STALE_MARK = "runs.review", "runs.stalemark"
RECORD, REVISION, FILE = "register.record", "register.revision", "register.storedfile"
# The parts of a result that lie beside its record, which holds the hash of each as `PART_hash`.
PARTS = ("input", "output", "figures")

Sha256 = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class Index(BaseModel):
    """The names are those of the moment of export, by id."""

    format: int
    result: int
    members: dict[int, str]
    organisations: dict[int, str]


class SealedRow(BaseModel):
    """`ledger_entry` is left out where whoever made the bundle may not read it."""

    type: str
    id: int
    content: dict[str, Any]
    hash: Sha256
    ledger_entry: dict[str, Any] | None


class Edges(BaseModel):
    """`withheld` holds the hash of each edge to something that whoever made the bundle may not read."""

    edges: list[dict[str, Any]]
    withheld: list[Sha256]


def row_path(kind: str, pk: Any) -> str:
    return f"records/{kind}/{pk}.json"


def part_path(result_id: int, part: str) -> str:
    return f"results/{result_id}/{part}.json"


def file_path(sha256: str, name: str) -> str:
    return f"files/{sha256}/{name}"
