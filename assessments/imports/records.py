"""Areas, neighbourhoods, breaches, sections and cross-sections from a file."""

from collections.abc import Callable, Sequence
from typing import Any

from shapely import MultiPoint, Point, box

from assessments.accounts.models import User
from assessments.accounts.roles import acting_for
from assessments.common.documents import merge_patch
from assessments.imports.plan import Plan, Report, rehearsed_if, report
from assessments.ledger import writes
from assessments.register import blobs, drafts, files, neighbourhoods
from assessments.register.geometry import to_shapely
from assessments.register.models import Kind, Revision, StoredFile
from plugins.readers.core.problems import some
from plugins.readers.levees.dam import CrossSection, read_cross_sections
from plugins.readers.levees.sections import read_sections
from plugins.readers.vector.areas import read_areas
from plugins.readers.vector.breaches import BreachRow, read_breaches
from plugins.sdk import BadInput, File

# A breach this far from where a scenario is known to be is another breach, not a correction of its place.
_ELSEWHERE_M = 5_000
# A simulation places its breach to within a cell, and the national ones have cells of up to 100 m.
_SAME_PLACE_M = 100

KINDS = {
    "areas": Kind.AREA,
    "neighbourhoods": Kind.NEIGHBOURHOOD_SET,
    "breaches": Kind.SCENARIO,
    "sections": Kind.SECTION,
    "profiles": Kind.SECTION,
}


def import_files(
    user: User,
    kind: str,
    given: Sequence[StoredFile],
    area_id: int | None = None,
    dry_run: bool = False,
    layer: str | None = None,
) -> Report:
    """`kind` is one of `KINDS`, and `layer` picks one of a GeoPackage or zip. Raises `BadInput` with all problems."""
    acting_for(user, drafts.OWNER[KINDS[kind]])
    if not 1 <= len(given) <= (2 if kind == "profiles" else 1):
        raise BadInput("give one file; only profiles come as two, the surface lines and their points", "files")
    if (kind == "areas") != (area_id is None):
        raise BadInput("areas lie in no other area" if area_id else f"say to which area the {kind} belong", "area")
    if layer and kind in ("neighbourhoods", "profiles"):
        raise BadInput(f"no layer can be chosen for {kind}; save them in a file of their own", "layer")
    note = "Imported from " + " and ".join(f"{file.name} (SHA-256 {file.sha256})" for file in given) + "."
    if kind == "neighbourhoods" and area_id:
        draft, rows = neighbourhoods.prepare(user, area_id, given[0], note)
        saved_set = rehearsed_if(dry_run, user, lambda: neighbourhoods.save(user, draft, rows))
        return report([saved_set], [], dry_run)
    plan = Plan(user, KINDS[kind], note)
    area = drafts.open_area(user, plan.kind, area_id) if area_id else None
    with blobs.workspace() as space:
        _PLANNERS[kind](plan, [files.opened(file, space) for file in given], area, layer)
    plan.problems.refuse_if_any()
    saved = rehearsed_if(dry_run, user, lambda: writes.commit(user, plan.prepare))
    return report(saved, plan.warnings, dry_run)


def _plan_areas(plan: Plan, given: list[File], _: Revision | None, layer: str | None) -> None:
    for row in read_areas(given[0], plan.warnings.append, layer):
        metadata = plan.fields_of(None, row.code).get("metadata", {}) | row.properties
        fields = row.facts | {"name": _name(row), "metadata": metadata}
        plan.add(f"{given[0].name}, area {row.code}", row.code, fields, geometry=row.geometry)


def _name(row: Any) -> str | None:
    """The readers put the code where a file has no name."""
    return None if row.name == row.code else row.name


def _plan_breaches(plan: Plan, given: list[File], area: Revision | None, layer: str | None) -> None:
    """A breach is the place of the scenarios that have its code, or its name or code as their `breach_name`."""
    breaches = read_breaches(given[0], plan.warnings.append, layer)
    named: dict[str, list[Any]] = {}
    for breach in breaches:
        for name in {breach.code.casefold(), breach.name.casefold()}:
            named.setdefault(name, []).append(breach)
    used = set()
    far = []
    for code, scenario in plan.known(area).items():
        namesakes = named.get((scenario.data["breach_name"] or "").casefold(), [])
        by_name = [breach for breach in namesakes if not _is_far_namesake(breach, scenario)]
        by_code = named.get(code.casefold(), [])
        fitting = [breach for breach in by_code if not _lies_elsewhere(breach, by_name, scenario, area)]
        if not fitting and (by_code or (namesakes and not by_name)):
            far.append(code)
        fitting = _at_own_place(fitting or by_name, scenario)
        if len(fitting) > 1:
            plan.problems.add(given[0].name, f"the breaches {some(b.code for b in fitting)} all fit scenario {code}")
        elif fitting:
            breach = fitting[0]
            used.add(breach.code)
            fields = {"breach_name": scenario.data["breach_name"] or breach.name}
            plan.add(f"{given[0].name}, breach {breach.code}", code, fields, area, Point(breach.x, breach.y))
    if far:
        plan.warnings.append(
            "These scenarios lie far from the breach that has their code or breach name, so it is not used for them: "
            f"{some(far)}. If it does belong, give its code as the scenario's breach name."
        )
    if not used and far:
        message = f"only breaches far from the scenarios {some(far)} have their codes or names; give the right names"
        plan.problems.add(given[0].name, message)
    elif not used:
        plan.problems.add(given[0].name, "no breach has the code or the breach name of a scenario in this area")
    if unused := [breach.code for breach in breaches if breach.code not in used]:
        plan.warnings.append(f"No scenario belongs to the breaches {some(unused)}, so they were left out.")


def _at_own_place(breaches: list[BreachRow], scenario: Revision) -> list[BreachRow]:
    """Return the breach at which the scenario already lies, or else all. The national list has Ter Heijde twice."""
    if not breaches or scenario.geometry is None:
        return breaches
    place = to_shapely(scenario.geometry)
    nearest = min(breaches, key=lambda breach: place.distance(Point(breach.x, breach.y)))
    if place.distance(Point(nearest.x, nearest.y)) > _SAME_PLACE_M:
        return breaches
    return [nearest]


def _is_far_namesake(breach: BreachRow, scenario: Revision) -> bool:
    """Say whether a breach only has the same name, as Katwijk on the Meuse has. One named by its code is meant."""
    if breach.code.casefold() == scenario.data["breach_name"].casefold():
        return False
    return _lies_far_from_grid(breach, scenario)


def _lies_far_from_grid(breach: BreachRow, scenario: Revision) -> bool:
    bounds = scenario.findings.get("simulation", {}).get("bounds")
    return bool(bounds and box(*bounds).distance(Point(breach.x, breach.y)) > _ELSEWHERE_M)


def _lies_elsewhere(breach: BreachRow, by_name: list[BreachRow], scenario: Revision, area: Revision | None) -> bool:
    """Say whether a breach shares a scenario's code by chance: the national lists number both, each in its own way.

    The scenario is known to be at the breaches `by_name`, or else at its own place, in its area, or on its grid.
    """
    if by_name:
        known = MultiPoint([(each.x, each.y) for each in by_name])
    elif scenario.geometry is not None:
        known = to_shapely(scenario.geometry)
    elif area is not None and area.geometry is not None:
        known = to_shapely(area.geometry).convex_hull
    else:
        return _lies_far_from_grid(breach, scenario)
    return bool(known.distance(Point(breach.x, breach.y)) > _ELSEWHERE_M)


def _plan_sections(plan: Plan, given: list[File], area: Revision | None, layer: str | None) -> None:
    for row in read_sections(given[0], plan.warnings.append, layer):
        before = plan.fields_of(area, row.code)
        fields = {
            "name": _name(row),
            "length_m": row.length_m,
            "ipo_class": row.ipo_class,
            "load_group": row.load_group,
        }
        fields["inputs"] = merge_patch(before.get("inputs"), row.inputs)
        fields["negligible_length_m"] = before.get("negligible_length_m", {}) | row.negligible_length_m
        fields["metadata"] = before.get("metadata", {}) | row.properties
        plan.add(row.place, row.code, fields, area, row.geometry)


def _cross_sections(plan: Plan, given: list[File]) -> list[CrossSection]:
    """The two files may come in either order."""
    refusals = []
    for lines, *points in (given, given[::-1])[: len(given)]:
        warnings: list[str] = []
        try:
            found = read_cross_sections(lines, warnings.append, points[0] if points else None)
        except BadInput as error:
            refusals.append(error)
        else:
            plan.warnings += warnings
            return found
    # Of the two orders, the wrong one fails at a header.
    raise min(refusals, key=lambda error: sum("column" in problem.message for problem in error.problems))


def _plan_profiles(plan: Plan, given: list[File], area: Revision | None, _: str | None) -> None:
    new = []
    profiles = _cross_sections(plan, given)
    if mirrored := [profile.code for profile in profiles if profile.mirrored]:
        plan.warnings.append(
            f"The file has the polder on the left for {some(mirrored)}. Each was mirrored, so that the water is on "
            "the left. Take the x of loads and water lines from the stored surface, not from the file."
        )
    for profile in profiles:
        last = plan.known(area).get(profile.code)
        kept = {
            name: value
            for name, value in (last.data["inputs"] if last else {}).items()
            if name != "characteristic_points"
        }
        inputs = kept | {"surface": profile.surface_line}
        inputs |= {"characteristic_points": profile.characteristic_points} if profile.characteristic_points else {}
        has_place = last and last.geometry is not None
        place = Point(profile.location) if profile.location and not has_place else None
        plan.add(f"profile {profile.code}", profile.code, {"inputs": inputs}, area, place)
        new += [] if last else [profile.code]
    if new:
        plan.warnings.append(f"No section had the code of {some(new)}, so each became a new section, without a length.")


_PLANNERS: dict[str, Callable[[Plan, list[File], Revision | None, str | None], None]] = {
    "areas": _plan_areas,
    "breaches": _plan_breaches,
    "sections": _plan_sections,
    "profiles": _plan_profiles,
}
