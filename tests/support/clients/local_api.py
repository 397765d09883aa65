"""The API inside the tests' own process and transaction. Jobs run when a test waits for one."""

import io
import json

from django.test import Client

from assessments.runs.jobs import execution, lifecycle
from assessments.runs.models import Job
from tests.support.clients.api import Api


def run_queued_jobs():
    while job_id := Job.objects.filter(state=Job.State.QUEUED).order_by("pk").values_list("pk", flat=True).first():
        execution.execute(job_id, lifecycle.claim(job_id).attempts)


class _Streamed:
    """A download, read like any other response."""

    def __init__(self, response):
        self.status_code, self.headers = response.status_code, response.headers
        self.content = b"".join(response.streaming_content)


class LocalApi(Api):
    def __init__(self, token):
        self.token = token
        self.client = Client(headers={"Authorization": f"Bearer {token}"} if token else {})

    def send(self, method, path, body=None, headers=None, file=None):
        if file:
            stream = io.BytesIO(file[1])
            stream.name = file[0]
            return self.client.post(path, {"file": stream}, headers=headers)
        data = "" if body is None else json.dumps(body)
        response = self.client.generic(method, path, data, "application/json", headers=headers)
        return _Streamed(response) if response.streaming else response

    def let_jobs_run(self):
        run_queued_jobs()
