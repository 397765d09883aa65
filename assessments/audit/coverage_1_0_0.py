"""What the individual risks of release 1.0.0 did not record: their verdict, and what was not simulated.

That release stored a neighbourhood outside every grid with a LIR of 0, and named a few in a warning. Its results stay
as they are, so the rest is worked out here. This module names the fields that that release wrote.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import shapely
from django.db.models import Q

from assessments.register.geometry import to_shapely
from assessments.register.models import Kind, Neighbourhood, Revision
from assessments.runs.models import Edge, Result

PLUGIN = "individual_risk"
COUNT = "neighbourhoods_not_simulated"
PLUGINS_WITH_ZEROS = (PLUGIN, "consequences")
"""Their outputs hold a 0 for what is not known, so these must never be shown as they are stored."""

# All that release 1.0.0 recorded: the first eight codes, and the number of the others.
# English only: these words are looked for in stored results.
_OLD_WORDS = "Neighbourhoods that lie outside every simulation's grid count as dry: "
_OLD_WARNING = re.compile(re.escape(_OLD_WORDS) + r"(.*?)(?: and ([\d,]+) more)?\.", re.DOTALL)

WITH_GAPS = ~Q(output__has_key="verdict") & Q(output__warnings__icontains=_OLD_WORDS)
"""Selects the individual risks of release 1.0.0 that leave some neighbourhoods out."""


def completed(plugin: str, result_id: int, output_hash: str, output: dict[str, Any]) -> dict[str, Any]:
    """Return an output, or some of its fields, with what release 1.0.0 did not record. Others are left as they are."""
    if plugin != PLUGIN or output.get("verdict"):
        return output
    whole = dict(output)
    if count := unrecorded_count(result_id, output_hash):
        whole[COUNT] = count
        whole["meets_limit"] = _unless_met(output.get("meets_limit"))
        if combined := output.get("combined"):
            whole["combined"] = combined | {"meets_limit": _unless_met(combined["meets_limit"])}
        if rows := output.get("neighbourhoods"):
            codes = _unrecorded_codes(result_id, output_hash)
            whole["neighbourhoods"] = [_with_coverage(row, codes) for row in rows]
    whole["verdict"] = _verdict(whole)
    return whole


def omissions(plugin: str, result_ids: list[int]) -> list[str]:
    """Return what any of these results of one plugin leaves out without saying so in a field."""
    if plugin == PLUGIN and Result.objects.filter(WITH_GAPS, pk__in=result_ids).exists():
        return ["not_simulated"]
    return []


def _with_coverage(row: dict[str, Any], not_simulated: frozenset[str]) -> dict[str, Any]:
    if row["code"] in not_simulated:
        return row | {"coverage": "not_simulated"}
    return row


def _unless_met(meets_limit: bool | None) -> bool | None:
    """Return what is known of the limit if some neighbourhoods were left out: a failure stands, and a pass does not."""
    if meets_limit is False:
        return False
    return None


def _verdict(output: dict[str, Any]) -> str | None:
    """Return the verdict of a result that did not store one, on all its threats."""
    if output.get("max_lir") is None:
        return None
    meets_limit = (output.get("combined") or output).get("meets_limit")
    return {True: "meets", False: "fails", None: "incomplete"}[meets_limit]


@lru_cache(maxsize=1024)
def _old_warning(result_id: int, output_hash: str) -> tuple[tuple[str, ...], int]:
    """Return the codes that a result of release 1.0.0 named as outside every grid, and how many it did not name."""
    stored = Result.objects.filter(pk=result_id, output_hash=output_hash).exclude(output__has_key="verdict")
    for warning in stored.values_list("output__warnings", flat=True).first() or ():
        if found := _OLD_WARNING.fullmatch(warning):
            return tuple(found[1].split(", ")), int((found[2] or "0").replace(",", ""))
    return (), 0


def unrecorded_count(result_id: int, output_hash: str) -> int:
    """Return how many neighbourhoods a result of release 1.0.0 took for dry since they lay outside every grid."""
    named, more = _old_warning(result_id, output_hash)
    return len(named) + more


@lru_cache(maxsize=64)
def _unrecorded_codes(result_id: int, output_hash: str) -> frozenset[str]:
    """Return the codes of those neighbourhoods. Where the warning does not name them all, the grids tell the rest."""
    named, more = _old_warning(result_id, output_hash)
    if not more:
        return frozenset(named)
    output = Result.objects.values_list("output", flat=True).get(pk=result_id)
    dry = {row["code"] for row in output["neighbourhoods"] if not row["worst_case_mortality"]}
    return frozenset(named) | _outside_the_grids(result_id, dry, len(output["scenarios"]), len(named) + more)


def _outside_the_grids(result_id: int, dry: set[str], scenario_count: int, count: int) -> set[str]:
    """Return the `count` dry neighbourhoods that have least on the grids, or none if the register cannot tell."""
    edges = Edge.objects.filter(result=result_id)
    scenarios = Revision.objects.filter(pk__in=edges.values("revision"), kind=Kind.SCENARIO)
    grids = [one for one in scenarios.values_list("findings__simulation", flat=True) if one]
    if len(grids) != scenario_count:
        return set()
    sets = edges.filter(field="neighbourhoods", revision__kind=Kind.NEIGHBOURHOOD_SET).values("revision")
    rows = Neighbourhood.objects.filter(revision__in=sets).values_list("code", "geometry")
    centres = _around_cell_centres(grids)
    shapes = {code: to_shapely(geometry) for code, geometry in rows if code in dry}
    share = {code: centres.intersection(shape).area / shape.area for code, shape in shapes.items() if shape}
    return set(sorted(share, key=share.__getitem__)[:count])


def _around_cell_centres(grids: Iterable[dict[str, Any]]) -> shapely.Geometry:
    """Return the part of the grids in which a neighbourhood can get cells.

    A cell belongs to the neighbourhood that holds its centre, so the outer half cell of a grid reaches none.
    """
    return shapely.union_all(
        [shapely.box(*grid["bounds"]).buffer(-0.49 * grid["cell_size"], join_style="mitre") for grid in grids]
    )
