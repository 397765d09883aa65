"""Invented levees for benchmarks/map.py, sealed like real ones but in bulk. Import this once Django is set up."""

from typing import Any

import numpy as np
import shapely
from django.db import connection

from assessments.accounts.models import User
from assessments.common.hashing import digest
from assessments.ledger import ledger
from assessments.register.geometry import to_stored
from assessments.register.models import Kind, Record, Revision
from assessments.register.schemas import FIELDS
from assessments.runs import assessments, results
from assessments.runs.inputs.declarations import libraries, release_of
from assessments.runs.models import Result, Setup
from plugins.sdk import registry

RINGS, SECTIONS_PER_RING, POINTS_PER_SECTION = 50, 200, 50
MECHANISMS = ("overtopping", "macrostability", "piping")


def _records(owner: User, kind: Kind, area: Record | None, shapes: dict[str, shapely.Geometry]) -> list[Record]:
    common = {"kind": kind, "organisation": owner.organisation}
    first = common | {"number": 1, "author": owner, "data": FIELDS[kind]().model_dump(mode="json", exclude={"name"})}
    records = list(ledger.seal(f"{kind}.registered", [Record(area=area, code=code, **common) for code in shapes]))
    revisions = [Revision(record=one, name=one.code, geometry=to_stored(shapes[one.code]), **first) for one in records]
    ledger.seal(f"{kind}.revised", revisions)
    return records


def _ring(number: int) -> np.ndarray:
    """A winding levee of about 100 km."""
    angle = np.linspace(0, 2 * np.pi, SECTIONS_PER_RING * POINTS_PER_SECTION + 1)
    radius = 12_000 + 1500 * np.sin(7 * angle + number) + 60 * np.sin(190 * angle)
    centre = 80_000 + 36_000 * (number % 5), 355_000 + 26_000 * (number // 5)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]) + centre


def _store_results(board: User, plugin: str, setups: list[Setup], probabilities: list[float]) -> None:
    release = release_of(registry.get(plugin))
    common: dict[str, Any] = {"version": 1, "seed": 0, "warning_count": 0}
    common |= {"organisation": board.organisation, "author": board}
    common |= {"release": release, "plugin_version": release.version, "libraries": libraries(), "watched": []}
    common |= {"input": {}, "input_hash": digest({}), "figures": [], "figures_hash": digest([])}
    made = []
    for setup, probability in zip(setups, probabilities, strict=True):
        output = {"probability": probability, "warnings": []}
        told = {"output": output, "headline": [{"path": "probability", "value": probability}]}
        hashes = {"output_hash": digest(output), "edges_hash": results.edges_hash([])}
        made.append(Result(assessment=setup.assessment, setup=setup, **told, **hashes, **common))
    ledger.seal("result.stored", made)


def seed(rings: int = RINGS) -> None:
    province, board = (User.objects.get(username=name) for name in ("province", "waterboard"))
    chance = np.random.default_rng(0)
    for number in range(rings):
        ring, starts = _ring(number), range(0, SECTIONS_PER_RING * POINTS_PER_SECTION, POINTS_PER_SECTION)
        lines = {f"S{k}": shapely.LineString(ring[at : at + POINTS_PER_SECTION + 1]) for k, at in enumerate(starts)}
        with ledger.writing(board):
            [area] = _records(province, Kind.AREA, None, {f"Ring {number}": shapely.Polygon(ring)})
            sections = _records(board, Kind.SECTION, area, lines)
            for plugin in MECHANISMS:
                setups = [assessments.draft(board, plugin, one, assessments.SetupFields()) for one in sections]
                assessments.store_new(setups)
                _store_results(board, plugin, setups, (10 ** chance.normal(-5.5, 0.9, len(setups))).tolist())
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
