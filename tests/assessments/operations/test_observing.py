import json
import time
from types import SimpleNamespace

from prometheus_client.parser import text_string_to_metric_families

from assessments.operations import rates
from tests.support.portal import wait_until


def lines_of(portal, log):
    lines = (portal.home / "logs" / f"{log}.log").read_text().splitlines()
    return [json.loads(line) for line in lines if line.startswith("{")]


def test_a_job_can_be_followed_from_its_request_to_its_end(portal):
    api = portal.api("province")
    body = {"plugin": "total", "variant": "logged", "parameters": {"terms": [1]}}
    response = api.call("POST", "assessments", body, 201, headers={"X-Request-ID": "request-0001"})
    job = api.finish(response.json()["job"])["id"]
    assert response.headers["X-Request-ID"] == "request-0001"
    accepted, answered = (line for line in lines_of(portal, "web") if line.get("request_id") == "request-0001")
    assert accepted["job_id"] == job
    assert answered["status"] == 201
    assert answered["path"] == "/api/v1/assessments"
    ended = wait_until(lambda: [line for line in lines_of(portal, "worker-small-1") if line.get("job_id") == job])
    assert ended[0]["message"] == "job succeeded"


def test_metrics_add_up_over_the_web_servers_processes(portal):
    def samples():
        text = portal.api("auditor").call("GET", "/metrics").text
        return [sample for family in text_string_to_metric_families(text) for sample in family.samples]

    def asked(found):
        return sum(s.value for s in found if s.name == "riskportal_requests_total" and s.labels["route"] == "api:me")

    before = asked(samples())
    for _ in range(20):
        portal.api("province").get("me")
    after = samples()
    assert asked(after) == before + 20
    succeeded = sum(s.value for s in after if s.name == "riskportal_jobs" and s.labels["state"] == "succeeded")
    assert succeeded == len(portal.api("auditor").list("jobs?state=succeeded"))


def test_readiness_names_what_is_down(api, settings, tmp_path):
    assert api.anonymous.get("/readyz") == {"status": "ok", "database": "ok", "broker": "ok", "files": "ok"}
    settings.REDIS_URL = f"unix://{tmp_path}/gone.sock"
    assert api.anonymous.get("/readyz")["status"] == "degraded"
    (tmp_path / "taken").touch()
    store = settings.STORAGES["default"] | {"OPTIONS": {"location": tmp_path / "taken"}}
    settings.STORAGES = settings.STORAGES | {"default": store}
    assert api.anonymous.get("/readyz", 503)["files"] == "down"


def test_one_user_past_the_rate_limit_does_not_hold_up_another(api, settings, monkeypatch):
    settings.REQUESTS_PER_MINUTE = 3
    minute = (time.time() // 60 + 100) * 60
    monkeypatch.setattr(rates, "time", SimpleNamespace(time=lambda: minute + 45))
    for _ in range(3):
        api.province.get("me")
        api.anonymous.get("me", 401)
    assert api.province.call("GET", "me", expect=429).headers["Retry-After"] == "15"
    assert api.anonymous.call("GET", "me", expect=429).headers["Retry-After"] == "15"
    api.waterboard.get("me")
    api.anonymous.get("/healthz")
    minute += 60
    api.province.get("me")
