"""A body is read whole or refused, under the portal's own server and under another."""

import gzip
import json
import os
import socket
import uuid

import pytest
import requests

from tests.support.clients import wire
from tests.support.clients.wire import CHUNKED, JSON
from tests.support.portal import PASSWORD, wait_until

RENAMING = json.dumps({"name": "Renamed", "flood_probability": "1/1000"}).encode()
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


@pytest.fixture(scope="module", params=["own server", "plain gunicorn"])
def server(request, portal):
    if request.param == "own server":
        yield portal
        return
    with wire.web_server(portal, threaded=True) as other:
        yield other


@pytest.fixture
def area(portal):
    return portal.api("province").post("areas", {"code": uuid.uuid4().hex, "name": "Kept"})


@pytest.fixture(scope="module")
def signed_in(portal):
    """The headers of a browser that has signed in."""
    session = requests.Session()
    session.get(f"{portal.url}/sign-in")
    form = {"username": "province", "password": PASSWORD, "csrfmiddlewaretoken": session.cookies["csrftoken"]}
    session.post(f"{portal.url}/sign-in", form, allow_redirects=False)
    cookie = "; ".join(f"{name}={value}" for name, value in session.cookies.items())
    return {"Cookie": cookie, "X-CSRFToken": session.cookies["csrftoken"]}


def change(server, area, headers, content, method="PUT"):
    return wire.begin(server, method, f"/api/v1/areas/{area['id']}", {"If-Match": '"1-x"', **headers}, content)


def stored(portal, area):
    return portal.api("province").get(f"areas/{area['id']}")


def multipart(name, content):
    prepared = requests.Request("POST", "http://127.0.0.1/", files={"file": (name, content)}).prepare()
    return {"Content-Type": prepared.headers["Content-Type"]}, prepared.body


def test_a_chunked_change_is_read(server, portal, area):
    assert wire.reply(change(server, area, JSON | CHUNKED, wire.chunked(RENAMING))).status == 200
    assert stored(portal, area)["name"] == "Renamed"


def test_a_body_is_read_beside_an_offer_of_http_2(server, portal, area):
    """Java's client makes this offer by default."""
    offer = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": ""}
    assert wire.reply(change(server, area, JSON | CHUNKED | offer, wire.chunked(RENAMING))).status == 200
    assert stored(portal, area)["name"] == "Renamed"


def test_a_chunked_refresh_keeps_to_its_area(server):
    content = wire.chunked(b'{"area": 999999999}')
    assert wire.exchange(server, "POST", "/api/v1/batches/refresh", JSON | CHUNKED, content).status == 400


@pytest.mark.parametrize(("headers", "content"), [({}, b""), (JSON, b""), (CHUNKED, wire.chunked(b""))])
def test_a_refresh_needs_no_body(server, headers, content):
    reply = wire.exchange(server, "POST", "/api/v1/batches/refresh", headers, content, user="other_waterboard")
    assert reply.status == 202


REFUSED = {
    "no body": (400, JSON, b""),
    "no bytes": (400, JSON | {"Content-Length": 0}, b""),
    "no chunks": (400, JSON | CHUNKED, wire.chunked(b"")),
    "no last chunk": (400, JSON | CHUNKED, wire.chunks(b"{}")),
    "a faulty chunk": (400, JSON | CHUNKED, wire.chunks(b"{}") + b"zz\r\n"),
    "too few bytes": (400, JSON | {"Content-Length": 50}, b"{}"),
    "two lengths": (400, JSON | CHUNKED | {"Content-Length": 0}, wire.chunked(RENAMING)),
    "a compressed transfer": (400, JSON | {"Transfer-Encoding": "gzip, chunked"}, wire.chunked(gzip.compress(b"{}"))),
    "no type": (415, CHUNKED, wire.chunked(RENAMING)),
    "a form's type": (415, FORM | CHUNKED, wire.chunked(RENAMING)),
    "compressed": (415, JSON | CHUNKED | {"Content-Encoding": "gzip"}, wire.chunked(gzip.compress(RENAMING))),
}


@pytest.mark.parametrize("method", ["PUT", "PATCH"])
@pytest.mark.parametrize("fault", REFUSED)
def test_a_faulty_body_changes_nothing(server, portal, area, method, fault):
    status, headers, content = REFUSED[fault]
    client = change(server, area, headers, content, method)
    client.shutdown(socket.SHUT_WR)
    assert wire.reply(client).status == status
    assert stored(portal, area)["revision"] == 1


def test_chunked_json_has_the_same_limit(server, area):
    content = wire.chunked(b" " * 32 * 2**20 + b"{}", 2**20)
    reply = wire.reply(change(server, area, JSON | CHUNKED, content))
    assert reply.status == 413
    assert "at most 32 MiB" in reply.json()["detail"]


def test_a_chunked_upload_goes_by_the_disk_and_leaves_nothing_there(server, portal):
    content = os.urandom(4_000_000)
    headers, body = multipart("chunked.bin", content)
    client = wire.begin(server, "POST", "/api/v1/files", headers | CHUNKED, wire.chunks(body, 100_000))
    scratch = portal.home / "scratch"
    wait_until(lambda: any(path.stat().st_size > 3_000_000 for path in scratch.glob("*.upload")), 30, "the file")
    client.sendall(wire.chunked(b""))
    file = wire.reply(client).json()
    assert wire.exchange(server, "GET", f"/api/v1/files/{file['id']}/content").content == content
    assert list(scratch.glob("*.upload")) == []


def test_an_upload_without_its_closing_boundary_is_refused(server):
    headers, body = multipart("cut.bin", b"x" * 1000)
    reply = wire.exchange(server, "POST", "/api/v1/files", headers | CHUNKED, wire.chunked(body[:-100]))
    assert "closing boundary" in reply.json()["detail"]


def test_a_page_reads_a_chunked_form(server, portal, signed_in, area):
    content = wire.chunked(b"submit=&revision=1&r.name=Typed")
    wire.exchange(server, "POST", f"/areas/{area['id']}/edit", signed_in | FORM | CHUNKED, content)
    assert stored(portal, area)["name"] == "Typed"


@pytest.mark.parametrize("headers", [{}, JSON, FORM])
def test_a_page_refuses_what_is_no_form(server, signed_in, headers):
    reply = wire.exchange(server, "POST", "/refresh", signed_in | headers | CHUNKED, wire.chunked(b'{"area": 1}'))
    assert reply.status == 415
