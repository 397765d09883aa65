"""One user's client of the REST API, the same in this process and over HTTP. Every call checks its status."""

from pathlib import Path
from urllib.parse import urlsplit

OPEN = ("waiting", "queued", "running")


class Api:
    def send(self, method, path, body=None, headers=None, file=None):
        raise NotImplementedError

    def let_jobs_run(self):
        """Over HTTP, the workers see to it."""

    def call(self, method, path, body=None, expect=200, **options):
        if path.startswith("http"):
            path = "{0.path}?{0.query}".format(urlsplit(path))
        response = self.send(method, path if path.startswith("/") else f"/api/v1/{path}", body, **options)
        assert response.status_code == expect, f"{method} {path}: {response.status_code} {response.content[:2000]}"
        return response

    def get(self, path, expect=200, **options):
        return self.call("GET", path, None, expect, **options).json()

    def post(self, path, body=None, expect=201, **options):
        return self.call("POST", path, body, expect, **options).json()

    def put(self, path, body, expect=200, **options):
        return self.call("PUT", path, body, expect, **options).json()

    def patch(self, path, body, expect=200, **options):
        return self.call("PATCH", path, body, expect, **options).json()

    def list(self, path):
        """All pages."""
        rows = []
        while path:
            page = self.get(path)
            rows, path = rows + page["results"], page["next"]
        return rows

    def upload(self, source, content=None, expect=201):
        content = Path(source).read_bytes() if content is None else content
        return self.call("POST", "files", expect=expect, file=(Path(source).name, content)).json()

    def change(self, path, **fields):
        return self.patch(path, {"revision": self.get(path)["revision"], **fields})

    def finish(self, job_id, expect="succeeded"):
        self.let_jobs_run()
        while (job := self.get(f"jobs/{job_id}?wait=20"))["state"] in OPEN:
            pass
        assert job["state"] == expect, job
        return job

    def finish_batch(self, batch):
        self.let_jobs_run()
        while not (batch := self.get(f"batches/{batch['id']}?wait=20"))["finished"]:
            pass
        return batch

    def result_of(self, job_id):
        return self.get(f"results/{self.finish(job_id)['result']}")

    def assess(self, plugin, parameters=None, **fields):
        """Make an assessment, and give its result."""
        return self.result_of(
            self.post("assessments", {"plugin": plugin, "parameters": parameters or {}, **fields})["job"]
        )

    def rerun(self, result):
        return self.result_of(self.post("jobs", {"assessment": result["assessment"]}, 202)["id"])

    def review(self, result, action, expect=201, **fields):
        return self.post(f"results/{result['id']}/reviews", {"action": action, **fields}, expect)
