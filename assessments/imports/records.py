"""Areas, neighbourhoods, breaches, sections and cross-sections from a file."""

from collections.abc import Callable, Sequence

from assessments.accounts.models import User
from assessments.accounts.roles import acting_for
from assessments.common.documents import merge_patch
from assessments.imports.breaches import plan_breaches
from assessments.imports.plan import Plan, Report, rehearsed_if, report, with_hash
from assessments.imports.profiles import plan_profiles
from assessments.ledger import writes
from assessments.register import blobs, drafts, files, neighbourhoods
from assessments.register.models import Kind, Revision, StoredFile
from plugins.readers.levees.sections import SectionRow, read_sections
from plugins.readers.vector.areas import AreaRow, read_areas
from plugins.sdk import BadInput, File, Message, joined, text

# What can be imported, and the kind of record in which it is stored.
KINDS = {
    "areas": Kind.AREA,
    "neighbourhoods": Kind.NEIGHBOURHOOD_SET,
    "breaches": Kind.SCENARIO,
    "sections": Kind.SECTION,
    "profiles": Kind.SECTION,
}
_NOUNS = {
    "neighbourhoods": Message("neighbourhoods", "buurten"),
    "breaches": Message("breaches", "bressen"),
    "sections": Kind.SECTION.plural,
    "profiles": Message("profiles", "profielen"),
}

_WRONG_FILE_COUNT = Message(
    "give one file; only profiles come as two, the surface lines and their points",
    "geef één bestand; alleen profielen komen in twee bestanden, de maaiveldlijnen en hun punten",
)
_AREA_IN_AREA = Message("areas lie in no other area", "gebieden liggen niet in een ander gebied")
_NO_AREA = text("say to which area the {things} belong", "geef aan bij welk gebied de {things} horen")
_NO_LAYERS = text(
    "no layer can be chosen for {things}; save them in a file of their own",
    "voor {things} kan geen laag worden gekozen; sla ze op in een eigen bestand",
)
_IMPORTED_FROM = text("Imported from {files}.", "Geïmporteerd uit {files}.")
_AREA_PLACE = text("{file}, area {code}", "{file}, gebied {code}")


def import_files(
    user: User,
    kind: str,
    given: Sequence[StoredFile],
    area_id: int | None = None,
    dry_run: bool = False,
    layer: str | None = None,
) -> Report:
    """Store the records in uploaded files, and return the report. Raise `BadInput` with all problems.

    `kind` is one of `KINDS`, and `layer` picks one layer of a GeoPackage or a zip.
    """
    acting_for(user, drafts.OWNER[KINDS[kind]])
    _check_request(kind, len(given), area_id, layer)
    sources = [with_hash(file.name, file.sha256) for file in given]
    note = _IMPORTED_FROM.format(files=joined(sources, Message(" and ", " en ")))
    if kind == "neighbourhoods" and area_id:
        draft, rows = neighbourhoods.prepare(user, area_id, given[0], note)
        saved_set = rehearsed_if(dry_run, user, lambda: neighbourhoods.save(user, draft, rows))
        return report([saved_set], [], dry_run)
    plan = Plan(user, KINDS[kind], note)
    area = None
    if area_id:
        area = drafts.open_area(user, plan.kind, area_id)
    with blobs.workspace() as space:
        _PLANNERS[kind](plan, [files.opened(file, space) for file in given], area, layer)
    plan.problems.refuse_if_any()
    saved = rehearsed_if(dry_run, user, lambda: writes.commit(user, plan.prepare))
    return report(saved, plan.warnings, dry_run)


def _check_request(kind: str, file_count: int, area_id: int | None, layer: str | None) -> None:
    if file_count != 1 and not (kind == "profiles" and file_count == 2):
        raise BadInput(_WRONG_FILE_COUNT, "files")
    if kind == "areas" and area_id is not None:
        raise BadInput(_AREA_IN_AREA, "area")
    if kind != "areas" and area_id is None:
        raise BadInput(_NO_AREA.format(things=_NOUNS[kind]), "area")
    if layer and kind in ("neighbourhoods", "profiles"):
        raise BadInput(_NO_LAYERS.format(things=_NOUNS[kind]), "layer")


def _plan_areas(plan: Plan, given: list[File], _area: Revision | None, layer: str | None) -> None:
    for row in read_areas(given[0], plan.warnings.append, layer):
        metadata = plan.fields_of(None, row.code).get("metadata", {}) | row.properties
        fields = row.facts | {"name": _name(row), "metadata": metadata}
        plan.add(_AREA_PLACE.format(file=given[0].name, code=row.code), row.code, fields, geometry=row.geometry)


def _name(row: AreaRow | SectionRow) -> str | None:
    """Return a row's name, or None to keep that of the record. The readers put the code where a file has no name."""
    if row.name == row.code:
        return None
    return row.name


def _plan_sections(plan: Plan, given: list[File], area: Revision | None, layer: str | None) -> None:
    for row in read_sections(given[0], plan.warnings.append, layer):
        before = plan.fields_of(area, row.code)
        fields = {
            "name": _name(row),
            "length_m": row.length_m,
            "ipo_class": row.ipo_class,
            "load_group": row.load_group,
            "inputs": merge_patch(before.get("inputs"), row.inputs),
            "negligible_length_m": before.get("negligible_length_m", {}) | row.negligible_length_m,
            "metadata": before.get("metadata", {}) | row.properties,
        }
        plan.add(row.place, row.code, fields, area, row.geometry)


_PLANNERS: dict[str, Callable[[Plan, list[File], Revision | None, str | None], None]] = {
    "areas": _plan_areas,
    "breaches": plan_breaches,
    "sections": _plan_sections,
    "profiles": plan_profiles,
}
