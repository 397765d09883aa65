"""Every Redis client of the portal, against a real Redis with TLS on loopback."""

import json
import os
import socket
import subprocess
import sys
from urllib.parse import parse_qs, urlsplit

import pytest
import redis

from riskportal.errors import CannotStart
from riskportal.redis_tls import with_verification
from riskportal.services import running
from tests.support.portal import wait_until

# In a process of its own, since the settings read REDIS_URL once. It prints which clients got through.
CLIENTS = """
import contextlib, json, sys
import django, django.db, kombu.exceptions, redis
django.setup()
from riskportal.celery import app
from assessments.operations import rates
from assessments.runs.jobs import broker

def worker():
    with app.connection_for_read() as connection:
        connection.ensure_connection(max_retries=0)

def sender():
    # `send` only logs a broker's fault. After success it notes the time in the database, which this test lacks.
    with contextlib.suppress(django.db.OperationalError):
        broker.send([(1, "small")])
    if not redis.Redis.from_url(sys.argv[1]).delete("small"):
        raise redis.ConnectionError

clients = {"worker": worker, "sender": sender, "backlog": lambda: broker.backlog("small")}
clients["rates"] = lambda: rates._redis().ping()
connected = []
for name, client in clients.items():
    try:
        client()
        connected.append(name)
    except (redis.ConnectionError, kombu.exceptions.OperationalError):
        pass
print(json.dumps(connected))
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """The port of a Redis whose certificate is for the name localhost, and the file that vouches for it."""
    running.install_system_packages()
    folder = tmp_path_factory.mktemp("redis tls")
    certificate = folder / "certificate.pem"
    key = folder / "key.pem"
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate]
    request += ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run(request, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = ["redis-server", "--bind", "127.0.0.1", "--port", "0", "--save", "", "--tls-port", str(port)]
    command += ["--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]

    def answers():
        try:
            with redis.Redis("localhost", port, ssl=True, ssl_ca_certs=str(certificate)) as client:
                return client.ping()
        except redis.ConnectionError:
            return False

    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        try:
            wait_until(answers, 30, "Redis with TLS")
            yield port, certificate
        finally:
            process.terminate()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("address", "connected"),
    [
        ("localhost:{port}/0?ssl_ca_certs={authority}", ["worker", "sender", "backlog", "rates"]),
        ("localhost:{port}/0", []),
        ("127.0.0.1:{port}/0?ssl_ca_certs={authority}", []),
    ],
    ids=["trusted", "unknown authority", "another name"],
)
def test_clients_connect_only_to_a_trusted_certificate_of_that_name(server, tmp_path, address, connected):
    port, authority = server
    environment = os.environ | {
        "REDIS_URL": "rediss://" + address.format(port=port, authority=authority),
        "RISKPORTAL_HOME": str(tmp_path),
        "DJANGO_SETTINGS_MODULE": running.SETTINGS,
    }
    trusted = f"rediss://localhost:{port}/0?ssl_ca_certs={authority}"
    done = subprocess.run([sys.executable, "-c", CLIENTS, trusted], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == connected


@pytest.mark.parametrize("url", ["redis://:a%40b@localhost/0", "unix:///run/redis.sock"])
def test_an_address_without_tls_stays_as_it_is(url):
    assert with_verification(url) == url


@pytest.mark.parametrize(
    ("query", "requirement", "check_hostname"),
    [
        ("", "required", "true"),
        ("ssl_cert_reqs=", "required", "true"),
        ("ssl_cert_reqs=CERT_REQUIRED", "required", "true"),
        ("ssl_check_hostname=False", "required", "false"),
        ("ssl_cert_reqs=none", "none", "false"),
    ],
)
def test_only_the_operators_own_word_switches_a_check_off(query, requirement, check_hostname):
    parts = urlsplit(with_verification(f"rediss://:a%40b@localhost:6380/1?{query}"))
    assert parts.netloc == ":a%40b@localhost:6380"
    assert parse_qs(parts.query) == {"ssl_cert_reqs": [requirement], "ssl_check_hostname": [check_hostname]}


@pytest.mark.parametrize("option", ["ssl_cert_reqs=require", "ssl_check_hostname=maybe", "ssl_ca_certs=missing.pem"])
def test_a_mistaken_option_stops_the_start(option):
    with pytest.raises(CannotStart, match=f"{option.partition('=')[0]} in REDIS_URL"):
        with_verification(f"rediss://localhost/0?{option}")
