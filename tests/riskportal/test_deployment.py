"""The Docker files, as far as that goes without Docker: their form, and their scripts and settings run natively."""

import os
import re
import secrets
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace

import boto3
import psycopg
import pytest
import requests
import yaml
from dockerfile_parse import DockerfileParser
from moto.server import ThreadedMotoServer

from riskportal.services import addresses, running
from riskportal.services.postgres import Postgres
from tests.support.outside import SITE
from tests.support.portal import RISKPORTAL, ROOT, HttpApi, Portal, wait_until

DOCKER = ROOT / "docker"
COMPOSE = yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"]


def test_the_compose_file_follows_the_specification_and_holds_no_secret():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema=vendor.compose-spec", DOCKER / "compose.yaml"]
    subprocess.run(check, check=True)
    assert {name for name, service in COMPOSE.items() if "healthcheck" not in service} == {"prepare"}
    for service in COMPOSE.values():
        for name, value in service["environment"].items():
            assert name in ("POSTGRES_USER", "RISKPORTAL_URL") or value is None or ":?}" in value


@pytest.mark.parametrize("service", ["prepare", "web", "worker", "large-worker"])
def test_every_setting_that_the_portal_reads_reaches_its_containers(service):
    sources = [path for package in ("riskportal", "assessments") for path in (ROOT / package).rglob("*.py")]
    read = {name for path in sources for name in re.findall(r'"((?:RISKPORTAL|AWS)_[A-Z0-9_]+)"', path.read_text())}
    read |= {"AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_DEFAULT_REGION"}  # boto3 reads these itself.
    set_by_the_image_or_the_portal = {"RISKPORTAL_HOME", "RISKPORTAL_LOG_EVENTS"}
    assert read - set(COMPOSE[service]["environment"]) == set_by_the_image_or_the_portal


def test_a_setting_that_is_left_out_is_not_passed_on_as_empty():
    # An empty tile template turns the map off, while none at all gives the default map.
    assert COMPOSE["web"]["environment"]["RISKPORTAL_MAP_TILES"] is None


def test_only_the_database_and_prepare_get_the_owners_password():
    holders = {name for name, service in COMPOSE.items() if re.search("OWNER_PASSWORD|env_file", str(service))}
    assert holders == {"database", "prepare"}


def test_each_image_of_ours_is_built_once_and_never_pulled():
    built = [service["image"] for service in COMPOSE.values() if "build" in service]
    assert sorted(built) == ["riskportal", "riskportal-database"]
    assert {service.get("pull_policy") for service in COMPOSE.values() if service["image"] in built} == {"never"}


def test_the_database_is_built_on_the_official_image_of_the_clients_version():
    build = COMPOSE["database"]["build"]
    recipe = (DOCKER / build["context"] / build["dockerfile"]).read_text()
    [version] = re.findall(r"^FROM postgres:(\d+)-", recipe, re.MULTILINE)
    assert f"postgresql-{version}-postgis-3" in recipe
    assert f"postgresql-client-{version}" in (DOCKER / "Dockerfile").read_text()


def test_containers_get_time_to_stop_and_the_database_gets_shared_memory():
    assert {name for name, service in COMPOSE.items() if "stop_grace_period" not in service} == {"broker"}
    assert "shm_size" in COMPOSE["database"]


def test_the_image_copies_what_exists_and_is_not_root():
    with (DOCKER / "Dockerfile").open("rb") as stream:
        steps = [(step["instruction"], step["value"]) for step in DockerfileParser(fileobj=stream).structure]
    copied = [
        source for kind, value in steps if kind == "COPY" and "--from" not in value for source in value.split()[:-1]
    ]
    assert [source for source in copied if not (ROOT / source).exists()] == []
    assert [value for kind, value in steps if kind == "USER"] == ["10001"]


def test_the_deployment_check_is_clean():
    environment = os.environ | {"RISKPORTAL_URL": "https://risk.example.org", "DATABASE_URL": "postgres:///unused"}
    command = [*RISKPORTAL, "manage", "check", "--deploy", "--fail-level=WARNING"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@contextmanager
def _process(command, environment):
    process = subprocess.Popen(command, env=environment)
    try:
        yield
    finally:
        process.terminate()
        process.wait(60)


@pytest.fixture
def bucket():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    access = {"endpoint_url": f"http://127.0.0.1:{server.get_host_and_port()[1]}", "region_name": "us-east-1"}
    client = boto3.client("s3", aws_access_key_id="test", aws_secret_access_key="test", **access)
    client.create_bucket(Bucket="portal")
    keys = {"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_EC2_METADATA_DISABLED": "true"}
    place = {"AWS_ENDPOINT_URL": access["endpoint_url"], "AWS_DEFAULT_REGION": "us-east-1"}
    yield SimpleNamespace(client=client, environment=keys | place | {"RISKPORTAL_FILES": "s3://portal/files"})
    server.stop()


@pytest.mark.slow
def test_web_and_worker_share_only_database_broker_and_bucket_under_a_role_that_owns_nothing(
    tmp_path, bucket, monkeypatch
):
    monkeypatch.setenv("RISKPORTAL_HOME", str(tmp_path / "servers"))
    with ExitStack() as stack:
        stack.enter_context(running.private_servers(broker=True))
        owner_url = addresses.database_url("portal")
        portal_url = owner_url.replace("//riskportal@", "//portal@")
        path = os.pathsep.join(
            [str(Path(sys.executable).parent), str(Path(Postgres().program("psql")).parent), os.environ["PATH"]]
        )
        common = (
            os.environ
            | bucket.environment
            | {"PATH": path, "PYTHONPATH": str(SITE), "REDIS_URL": addresses.redis_url()}
        )
        common |= {"RISKPORTAL_SECRET_KEY": secrets.token_hex(32), "DATABASE_URL": portal_url}

        def container(name, **changes):
            return common | {"RISKPORTAL_HOME": str(tmp_path / name)} | changes

        first_start = {
            "POSTGRES_USER": "riskportal",
            "RISKPORTAL_DATABASE_PASSWORD": "a'b",
            "PGHOST": str(Postgres().sockets),
        }
        subprocess.run([DOCKER / "create-database.sh"], env=common | first_start, check=True)
        entry = DOCKER / "entrypoint.sh"
        subprocess.run(
            [entry, *COMPOSE["prepare"]["command"]], env=container("prepare", DATABASE_URL=owner_url), check=True
        )
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        secure = container("web", RISKPORTAL_URL="https://risk.example.org")
        stack.enter_context(_process([entry, "web", "--bind", f"127.0.0.1:{port}"], secure))
        worker_check = COMPOSE["worker"]["healthcheck"]["test"][1:]
        assert subprocess.run(worker_check, env=container("worker")).returncode == 1
        stack.enter_context(_process([entry, *COMPOSE["worker"]["command"]], container("worker")))
        wait_until(
            lambda: subprocess.run([entry, "healthy", str(port)], env=common, capture_output=True).returncode == 0
        )
        wait_until(lambda: subprocess.run(worker_check, env=container("worker")).returncode == 0)

        portal = Portal(tmp_path / "commands", env=container("commands"))
        portal.port = port
        portal.python("from tests.support import cast; cast.main()")
        assert requests.get(f"{portal.url}/api/v1/me", allow_redirects=False).headers["Location"].startswith("https://")
        api = _BehindProxy(portal, portal.run("token", "province").stdout.strip())
        result = api.assess("total", {"file": api.upload("terms.txt", b"20 22")["reference"]})
        assert api.call("GET", f"files/{result['files'][0]['id']}/content").content == b"42.0"
        assert bucket.client.list_objects_v2(Bucket="portal", Prefix="files/sha256/")["KeyCount"] == 2
        portal.run("verify")
        portal.run("backup", tmp_path / "backup")

        with psycopg.connect(portal_url, autocommit=True) as connection:
            for statement in (
                "ALTER TABLE runs_result DISABLE TRIGGER ALL",
                "DELETE FROM audit_ledgerentry",
                "SET session_replication_role = replica",
            ):
                with pytest.raises(psycopg.errors.InsufficientPrivilege):
                    connection.execute(statement)

        # A restore, and then a start on a database image that sorts text differently.
        with psycopg.connect(owner_url, autocommit=True) as connection:
            connection.execute("CREATE DATABASE restored TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'nl'")
        restored_url = addresses.database_url("restored")
        prepare = container("prepare", DATABASE_URL=restored_url, RISKPORTAL_FILES=str(tmp_path / "files"))
        subprocess.run([entry, "restore", tmp_path / "backup"], env=prepare, check=True)
        index_file = "SELECT pg_relation_filenode('accounts_user_username_key')"
        with psycopg.connect(restored_url, autocommit=True) as connection:
            connection.execute("UPDATE pg_database SET datcollversion = '1' WHERE datname = 'restored'")
            old_index = connection.execute(index_file).fetchone()
        subprocess.run([entry, "prepare"], env=prepare, check=True)
        with psycopg.connect(restored_url.replace("//riskportal@", "//portal@")) as connection:
            assert connection.execute(index_file).fetchone() != old_index
            assert connection.execute("SELECT FROM pg_database WHERE datcollversion = '1'").rowcount == 0
            assert connection.execute("SELECT count(*) FROM runs_result").fetchone() == (1,)


class _BehindProxy(HttpApi):
    def send(self, method, path, body=None, headers=None, file=None):
        return super().send(method, path, body, {"X-Forwarded-Proto": "https"}, file)
