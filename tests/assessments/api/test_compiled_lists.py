"""A list from compiled SQL gives what the declared serialisers and filter sets give by the framework's own steps."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
import shapely
from django.db import close_old_connections, connection, connections
from django.db.models import DateTimeField, Value
from django.test.utils import CaptureQueriesContext
from django.urls import resolve
from django.utils import timezone
from rest_framework import serializers
from rest_framework.pagination import Cursor, CursorPagination
from rest_framework.request import Request

from assessments.accounts.models import Organisation
from assessments.api import listing
from assessments.api.paging import Paging
from assessments.api.serializers.rows import NeedsModels, RowReader
from assessments.api.urls import router
from assessments.api.views.base import Listed, Resource
from assessments.common.statements import CompiledQueries, Statement
from assessments.register import geometry
from tests.support.polder import IN_RD, add_scenario, register_polder

LISTS = [prefix for prefix, view, _ in router.registry if issubclass(view, Listed)]
ODD_NAME = "50% of 'Fryslân' \\ $1 %s _ \u2028"
FREEBOARD = {"crest_level": 1, "water_level": 0}


@pytest.fixture
def facts(api):
    """Some of everything, in several states."""
    board = api.waterboard
    area = register_polder(api.province, "P")
    scenario = add_scenario(api.province, area)
    line = {"type": "LineString", "coordinates": [[100_000.1, 450_000], [100_500, 450_000.25]]}
    body = {"area": area, "code": "S1", "name": ODD_NAME, "geometry": line, "inputs": {"freeboard": FREEBOARD}}
    section = board.post("sections", body, headers=IN_RD)["id"]
    withdrawn = board.post("sections", {"area": area, "code": "S2"})["id"]
    board.post("sections", {"area": area, "code": "S3"})
    approved = board.assess("freeboard", section=section)
    board.review(approved, "submit")
    halfway = timezone.now()
    api.province.review(approved, "approve")
    board.call("DELETE", f"sections/{withdrawn}?revision=1", expect=204)
    board.change(f"sections/{section}", inputs={"freeboard": {"crest_level": 2}})
    board.post(f"sections/{section}/reviews", {"action": "submit", "revision": 2})
    batch = board.finish_batch(board.post("batches", {"area": area}, 202))
    api.province.assess("total", {"terms": [1e-7, 1e22, 3]}, variant="other")
    file = api.province.list("files")[-1]
    found = {"area": area, "scenario": scenario["id"], "section": section, "batch": batch["id"], "file": file}
    return found | {"result": approved["id"], "assessment": approved["assessment"], "halfway": halfway}


@pytest.fixture
def same(monkeypatch):
    """Asserts that both ways give one answer, and returns it."""

    def refuse(*_):
        raise NeedsModels

    def fail(*_):
        pytest.fail("a field of this list needs models, which is slow: give it a source, or use FromColumns")

    def compare(client, path, **options):
        with monkeypatch.context() as patch:
            patch.setattr(Resource, "_listed_from_models", fail)
            quick = client.send("GET", f"/api/v1/{path}", **options)
        with monkeypatch.context() as patch:
            patch.setattr(Resource, "_listed_from_rows", refuse)
            plain = client.send("GET", f"/api/v1/{path}", **options)
        assert quick.status_code == plain.status_code, path
        # As text, the order of the fields counts too, and 1 differs from 1.0 and from true.
        assert json.dumps(quick.json()) == json.dumps(plain.json()), path
        return quick.json()

    return compare


def written(moment):
    return moment.strftime("%Y-%m-%dT%H:%M:%S.%fZ")


def filter_values(facts):
    """Values for each filter of text or a number. Two of them share their SQL, and should differ in their answer."""
    halfway = facts["halfway"]
    return {
        "organisation": ["waterboard", "nobody"],
        "created_after": [written(halfway), "0001-01-01"],
        "created_before": [written(halfway), "9999-12-31T23:59:59.999999Z"],
        "code": ["S1", "P"],
        "search": ["50%25+of+'f", "%5C+$1", "_"],
        "bbox": ["3,50,8,54", "7,53,7.1,53.1"],
        "kind": ["polder", "dike_ring"],
        "area": [facts["area"], 2**63 - 1],
        "name": [facts["file"]["name"], "'"],
        "sha256": [facts["file"]["sha256"], "0"],
        "plugin": ["freeboard", "total"],
        "subject": [facts["section"], 0],
        "variant": ["other", "none"],
        "assessment": [facts["assessment"], 0],
        "version": [2, 2**40],
        "batch": [facts["batch"], 0],
        "actor": ["province", "waterboard"],
        "after": [0, 2**40],
        "action": ["result.stored", "x"],
        "object_type": ["result", "revision"],
        "object_id": [facts["result"], "x"],
    }


def test_every_list_is_the_same_for_every_viewer(api, facts, same):
    paths = [*LISTS, "results?current=true", "sections?withdrawn=true"]
    paths += ["sections/{section}/revisions", "sections/{section}/reviews", "sections/{section}/dependents"]
    paths += ["assessments/{assessment}/revisions", "assessments/{assessment}/reviews", "results/{result}/reviews"]
    paths += ["areas/{area}/neighbourhoods", "files/{file[id]}/dependents", "sections/0/revisions"]
    for client in (api.auditor, api.waterboard, api.province, api.other_province, api.administrator):
        for path in paths:
            same(client, path.format(**facts))
    for path in ("areas", "scenarios", "sections", f"areas/{facts['area']}/neighbourhoods"):
        assert same(api.auditor, path, headers={"Accept-Crs": "EPSG:28992"})["results"]
    for path in ("sections", "assessments", "results", "files", f"sections/{facts['section']}/revisions"):
        for moment in (facts["halfway"], timezone.now()):
            assert same(api.province, f"{path}?as_of={written(moment)}")["results"]


def test_every_filter_is_the_same(api, facts, same):
    values = filter_values(facts)
    for prefix in ("areas", "sections", "files", "assessments", "results", "jobs", "ledger"):
        for name, declared in resolve(f"/api/v1/{prefix}").func.cls.filterset_class.base_filters.items():
            choices = [value for value, _ in declared.extra.get("choices", ())]
            for value in choices or values[name]:
                same(api.waterboard, f"{prefix}?{name}={value}")
    together = f"current=true&status=submitted&bbox=3,50,8,54&as_of={written(facts['halfway'])}"
    same(api.province, f"results?{together}")
    assert [one["name"] for one in same(api.waterboard, "sections?search=50%25+of+'f")["results"]] == [ODD_NAME.strip()]


def test_pages_are_the_same_in_both_directions(api, facts, same):
    for path in ("ledger?limit=9", "results?current=true&limit=1", "sections?limit=1"):
        pages = [same(api.auditor, path)]
        while pages[-1]["next"]:
            pages.append(same(api.auditor, pages[-1]["next"].partition("/api/v1/")[2]))
        assert len(pages) > 1
        before = same(api.auditor, pages[-1]["previous"].partition("/api/v1/")[2])
        assert before["results"] == pages[-2]["results"]
    # This cursor is "o=3&p=2": three rows on from position 2.
    assert same(api.auditor, "ledger?limit=1000&cursor=bz0zJnA9Mg==")["results"][0]["sequence"] == 6


@pytest.mark.parametrize("query", ["", "?limit=2&cursor=x&area=1&area=2&code=&search=Frysl%C3%A2n+%26"])
@pytest.mark.parametrize("reverse", [False, True])
def test_a_link_is_the_one_that_the_framework_makes(rf, query, reverse):
    paging = Paging()
    paging.request = Request(rf.get(f"/api/v1/sections{query}"))
    paging.base_url = paging.request.build_absolute_uri()
    cursor = Cursor(offset=0, reverse=reverse, position="12")
    assert paging.encode_cursor(cursor) == CursorPagination.encode_cursor(paging, cursor)


@pytest.mark.parametrize(
    "query", ["area=x&status=y", "area=-1", "code=%00", "bbox=1", "created_after=soon", "as_of=x", "aera=1", "cursor=x"]
)
def test_refusals_are_the_same(api, same, query):
    assert same(api.waterboard, f"sections?{query}")["status"] == 400


def test_a_list_of_a_known_form_builds_no_queryset_and_takes_two_queries(api, section, monkeypatch):
    api.waterboard.get("sections?area=0&created_after=2001-01-01&limit=3")
    monkeypatch.setattr(listing.Question, "rows", lambda *_: pytest.fail("it was built again"))
    with CaptureQueriesContext(connection) as queries:
        page = api.waterboard.get(f"sections?area={section['area']}&created_after=2002-01-01&limit=70")
    assert [one["id"] for one in page["results"]] == [section["id"]]
    assert len(queries) == 2


def test_a_change_of_rights_shows_in_the_next_list(api, area, section, users):
    board = users.waterboard.organisation_id
    assert len(api.waterboard.list("areas")) == 1
    api.administrator.patch(f"organisations/{board}", {"supervisors": [users.other_province.organisation_id]})
    assert api.waterboard.list("areas") == []
    assert len(api.waterboard.list("sections")) == 1
    api.administrator.patch(f"members/{users.waterboard.pk}", {"organisation": "other_waterboard"})
    assert api.waterboard.list("sections") == []
    Organisation.objects.filter(code="other_waterboard").update(role="auditor")
    assert len(api.waterboard.list("sections")) == 1
    api.administrator.patch(f"members/{users.waterboard.pk}", {"active": False})
    api.waterboard.get("sections", expect=401)


def test_a_revoked_token_gets_no_further_list(api):
    [token] = api.auditor.get("tokens")
    api.auditor.call("DELETE", f"tokens/{token['key']}", expect=204)
    api.auditor.get("tokens", expect=401)


def test_a_connection_that_was_lost_between_two_requests_is_replaced(db):
    statement = Statement(Organisation.objects.filter(code="auditor").values_list("role"))

    def request():
        close_old_connections()
        return statement.fetch({}), connection.connection.info.backend_pid

    # Another thread has a connection of its own, outside the test's transaction.
    with ThreadPoolExecutor(1) as thread, connection.cursor() as cursor:
        _, first_process = thread.submit(request).result()
        cursor.execute("SELECT pg_terminate_backend(%s, 10000)", [first_process])
        rows, second_process = thread.submit(request).result()
        thread.submit(connections.close_all).result()
    assert rows == [("auditor",)]
    assert second_process != first_process


def test_sql_that_was_built_with_a_query_is_not_kept(db):
    kept = CompiledQueries(size=5)
    before = kept.get("count", Organisation.objects.count)
    Organisation.objects.create(code="new", name="New", role="auditor")
    assert kept.get("count", Organisation.objects.count) == before + 1


def test_only_the_queries_that_were_used_last_are_kept(db):
    kept = CompiledQueries(size=2)
    for key in ("a", "b", "a", "c"):
        kept.get(key, lambda: "first")
    assert kept.get("a", lambda: "second") == "first"
    assert kept.get("b", lambda: "second") == "second"


@pytest.mark.parametrize("microseconds", [0, 1, 120_000])
def test_a_moment_is_written_as_the_framework_writes_it(users, microseconds):
    class Dated(serializers.Serializer):
        at = serializers.DateTimeField()

    moment = datetime(2026, 3, 1, 23, 0, 0, tzinfo=UTC) + timedelta(microseconds=microseconds)
    rows = Organisation.objects.annotate(at=Value(moment, DateTimeField()))
    reader = RowReader(Dated(), rows)
    found = Statement(rows.values_list(*reader.columns)).fetch({})
    assert reader.read(found, {})[0] == Dated({"at": moment}).data


@pytest.mark.parametrize("crs", [geometry.RD, geometry.CRS84])
def test_geometries_in_bulk_are_those_of_one_at_a_time(crs):
    point = shapely.Point(155_000.123456789, 463_000)
    ring = point.buffer(900).difference(point.buffer(1 / 3))
    lines = shapely.MultiLineString([ring.exterior.coords, ring.interiors[0].coords])
    shapes = [point, None, ring, ring.reverse(), shapely.MultiPolygon([ring]), lines, lines.geoms[0]]
    stored = [geometry.to_stored(shape) for shape in shapes]
    in_bulk = geometry.all_to_geojson([None if one is None else bytes(one.ewkb) for one in stored], crs)
    assert json.dumps(in_bulk) == json.dumps([geometry.to_geojson(one, crs) for one in stored])
