"""Clients that wait, or are slow, keep nobody else waiting. A stall shows as a request that is not answered at all."""

import json
import os
import resource
import socket
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import psutil
import psycopg
import pytest
import requests

from tests.support.clients import wire
from tests.support.clients.wire import JSON
from tests.support.portal import wait_until

WRITE_LOCK = 0x5249534B
# Far more than an answer takes, and far less than the waits that would cause a stall.
STALL_SECONDS = 20


@pytest.fixture(scope="module")
def database(portal):
    address = portal.python("from riskportal.services import addresses; print(addresses.database_url())")
    with psycopg.connect(address.strip(), autocommit=True) as connection:
        yield connection


@pytest.fixture(scope="module")
def small_server(portal):
    """One process with room for 100 clients, of which 50 may wait, that lets a writer wait for one second."""
    with wire.web_server(portal, open_files=400, env={"RISKPORTAL_WRITE_WAIT_SECONDS": "1"}) as server:
        yield server


@pytest.fixture
def job(portal):
    """The address of a job that runs until it is cancelled."""
    province = portal.api("province")
    body = {"plugin": "unruly", "variant": uuid.uuid4().hex, "parameters": {"act": "hang"}}
    path = f"/api/v1/jobs/{province.post('assessments', body)['job']}"
    yield path
    province.send("POST", f"{path}/cancel")


@pytest.fixture
def crowd():
    """`crowd(n, open_one)` gives n sockets, which are closed after the test."""
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(limits[0], 4096), limits[1]))
    with ExitStack() as stack:
        yield lambda count, open_one: [stack.enter_context(open_one()) for _ in range(count)]
    resource.setrlimit(resource.RLIMIT_NOFILE, limits)


@contextmanager
def write_lock_held(database):
    with database.transaction():
        database.execute("SELECT pg_advisory_xact_lock(%s)", [WRITE_LOCK])
        yield


def assert_serves_others(server):
    headers = {"Authorization": f"Bearer {server.tokens['auditor']}"}
    for path in ("/healthz", "/api/v1/me") * 3:
        assert requests.get(server.url + path, headers=headers, timeout=STALL_SECONDS).status_code == 200


def start_writing(server, code):
    content = json.dumps({"code": code}).encode()
    return wire.begin(server, "POST", "/api/v1/areas", JSON | {"Content-Length": len(content)}, content)


def open_files(server):
    return psutil.Process(server.process.pid).children()[0].num_fds()


def test_two_thousand_waiters_delay_nobody_and_all_hear_the_end(portal, database, job, crowd):
    waiters = crowd(2000, lambda: wire.begin(portal, "GET", f"{job}?wait=60"))
    assert_serves_others(portal)
    assert not any(map(wire.is_answered, waiters))
    assert database.execute("SELECT count(*) FROM pg_stat_activity").fetchone()[0] < 60
    portal.api("province").post(f"{job}/cancel", expect=200)
    replies = [wire.reply(waiter) for waiter in waiters]
    assert {reply.json()["state"] for reply in replies} == {"cancelled"}
    assert len({reply.headers["X-Request-ID"] for reply in replies}) == 2000


def test_waiters_share_an_answer_only_with_the_same_token(portal, job, crowd):
    users = iter(["province", "other_province"] * 20)
    waiters = crowd(40, lambda: wire.begin(portal, "GET", f"{job}?wait=1", user=next(users)))
    assert [wire.reply(waiter).status for waiter in waiters] == [200, 404] * 20


def test_a_batch_is_waited_for(portal, job):
    board = portal.api("waterboard")
    area = portal.api("province").post("areas", {"code": uuid.uuid4().hex})
    inputs = {"freeboard": {"crest_level": 0.5}, "test_level": -0.25}
    board.post("sections", {"area": area["id"], "code": "S1", "length_m": 600, "inputs": inputs})
    # Its job queues behind the one that hangs.
    batch = board.post("batches", {"area": area["id"], "plugins": ["freeboard"]}, 202)
    waiter = wire.begin(portal, "GET", f"/api/v1/batches/{batch['id']}?wait=60", user="waterboard")
    portal.api("province").post(f"{job}/cancel", expect=200)
    assert wire.reply(waiter).json()["finished"]


def test_waiters_beyond_the_open_files_get_the_present_state(small_server, job, crowd):
    waiters = crowd(300, lambda: wire.begin(small_server, "GET", f"{job}?wait=60"))
    assert_serves_others(small_server)
    wait_until(lambda: sum(map(wire.is_answered, waiters)) == 250, STALL_SECONDS, "the answers")
    assert {wire.reply(waiter).status for waiter in waiters if wire.is_answered(waiter)} == {200}


def test_a_waiter_that_hangs_up_is_dropped(small_server, job, crowd):
    waiters = crowd(40, lambda: wire.begin(small_server, "GET", f"{job}?wait=60"))
    assert_serves_others(small_server)
    with_waiters = open_files(small_server)
    for waiter in waiters:
        waiter.close()
    wait_until(lambda: open_files(small_server) < with_waiters - 30, STALL_SECONDS, "the closing")


def test_idle_clients_make_room(small_server, crowd):
    crowd(120, lambda: wire.connect(small_server))
    assert_serves_others(small_server)


def test_a_stop_answers_the_waiters(portal, job, crowd):
    with wire.web_server(portal) as server:
        waiters = crowd(40, lambda: wire.begin(server, "GET", f"{job}?wait=60"))
        # This one is answered only after those before it were taken in.
        wire.exchange(server, "GET", f"{job}?wait=1")
    assert {wire.reply(waiter).status for waiter in waiters} == {200}


def test_slow_senders_and_readers_take_no_thread(small_server, portal, crowd):
    file = portal.api("province").upload("large.bin", os.urandom(12_000_000))

    def half_a_head():
        client = wire.connect(small_server)
        client.sendall(b"GET /healthz HTTP/1.1\r\nHost: 127")
        return client

    crowd(20, half_a_head)
    crowd(20, lambda: wire.begin(small_server, "POST", "/api/v1/areas", JSON | {"Content-Length": 100}, b"{"))
    readers = crowd(20, lambda: wire.begin(small_server, "GET", f"/api/v1/files/{file['id']}/content"))
    wait_until(lambda: all(map(wire.is_answered, readers)), STALL_SECONDS, "the start of each download")
    assert_serves_others(small_server)
    assert len(wire.reply(readers[0]).content) == 12_000_000


def test_writers_get_a_503_in_time_and_store_nothing(small_server, portal, database, crowd):
    code = uuid.uuid4().hex
    with write_lock_held(database):
        writers = crowd(40, lambda: start_writing(small_server, code))
        replies = [wire.reply(writer) for writer in writers]
    assert {(reply.status, reply.headers["Retry-After"]) for reply in replies} == {(503, "5")}
    assert portal.api("province").list(f"areas?code={code}") == []


def test_queued_writers_leave_threads_for_readers_and_then_store(portal, database, crowd):
    with write_lock_held(database):
        writers = crowd(40, lambda: start_writing(portal, uuid.uuid4().hex))
        assert_serves_others(portal)
        for form in ("/sign-in", "/sign-out", "/language"):
            assert requests.post(portal.url + form, timeout=STALL_SECONDS).status_code == 403, "it has no CSRF token"
        assert not any(map(wire.is_answered, writers))
    assert {wire.reply(writer).status for writer in writers} == {201}


def test_a_dry_run_that_has_to_give_way_to_a_write_starts_again(portal, database):
    board = portal.api("waterboard")
    area = portal.api("province").post("areas", {"code": uuid.uuid4().hex})
    file = board.upload("sections.csv", b"code,length_m\nS1,500")
    request = {"kind": "sections", "area": area["id"], "files": [file["id"]], "dry_run": True}
    waiting = "SELECT virtualtransaction FROM pg_locks WHERE relation = 'register_record'::regclass AND NOT granted"
    tries = set()

    def has_given_way():
        tries.update(database.execute(waiting))
        return len(tries) > 1 or dry_run.done()

    with ThreadPoolExecutor() as threads, database.transaction():
        database.execute("LOCK register_record IN SHARE MODE")
        dry_run = threads.submit(board.post, "imports", request, 200)
        wait_until(has_given_way)
    assert dry_run.result()["created"] == 1


def test_under_another_server_few_threads_wait(portal, database, job, crowd):
    with wire.web_server(portal, threaded=True, env={"RISKPORTAL_WRITE_WAIT_SECONDS": "60"}) as server:
        waiters = crowd(20, lambda: wire.begin(server, "GET", f"{job}?wait=60"))
        wait_until(lambda: sum(map(wire.is_answered, waiters)) == 16, STALL_SECONDS, "the answers")
        with write_lock_held(database):
            crowd(20, lambda: start_writing(server, uuid.uuid4().hex))
            assert_serves_others(server)
        portal.api("province").post(f"{job}/cancel", expect=200)
        assert [wire.reply(waiter).json()["state"] for waiter in waiters].count("cancelled") == 4


def test_requests_sent_ahead_are_answered_in_order(portal):
    with wire.connect(portal) as client:
        client.sendall(b"HEAD /healthz HTTP/1.1\r\nHost: localhost\r\n\r\nGET /api/v1/me HTTP/1.0\r\n\r\n")
        client.shutdown(socket.SHUT_WR)
        lines = client.makefile("rb").read().splitlines()
    assert [line for line in lines if line.startswith(b"HTTP/")] == [b"HTTP/1.1 200 OK", b"HTTP/1.1 401 Unauthorized"]


def test_a_query_may_hold_letters_that_are_not_escaped(portal):
    name = f"Fryslân-{uuid.uuid4().hex}.txt"
    portal.api("province").upload(name, b"text")
    assert len(wire.exchange(portal, "GET", f"/api/v1/files?name={name}").json()["results"]) == 1


@pytest.mark.parametrize(("path", "status"), [("/?q=" + "x" * 9000, 414), ("/a b", 400)], ids=["long", "space"])
def test_a_faulty_address_is_refused(portal, path, status):
    assert wire.exchange(portal, "GET", path).status == status
