"""A running portal, driven from outside as its users and operators would."""

import json
import os
import re
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import psutil
import requests

from tests.support.clients.api import Api
from tests.support.outside import SITE

ROOT = Path(__file__).resolve().parents[2]
RISKPORTAL = (sys.executable, "-P", "-m", "riskportal")
PASSWORD = "a password for tests only"


def wait_until(condition, seconds=120, what="the condition"):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"{what} did not come within {seconds} s"
        time.sleep(0.1)
    return found


class HttpApi(Api):
    def __init__(self, portal, token):
        self.portal, self.token = portal, token

    def send(self, method, path, body=None, headers=None, file=None):
        headers = ({"Authorization": f"Bearer {self.token}"} if self.token else {}) | (headers or {})
        files = {"file": file} if file else None
        return requests.request(method, self.portal.url + path, json=body, files=files, headers=headers, timeout=180)


class Portal:
    """`cast` adds the members of `tests.support.cast`. The plugins of `tests.support.outside` are installed."""

    def __init__(self, home, *arguments, env=None, cast=True, command=RISKPORTAL):
        self.home, self.arguments, self.command, self.with_cast = home, arguments, command, cast
        self.env = os.environ | {"RISKPORTAL_HOME": str(home), "PYTHONPATH": str(SITE), "PYTHONWARNINGS": "ignore"}
        self.env |= env or {}
        self.port, self.process, self.tokens = 0, None, {}
        self.api = cache(self._api)

    def __enter__(self):
        try:
            self.start()
            if self.with_cast:
                self.tokens = json.loads(self.python("from tests.support import cast; cast.main()"))
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def output(self):
        """What `up` has printed since its last start."""
        return (self.home / "up.txt").read_text()

    def start(self):
        with (self.home / "up.txt").open("w") as output:
            command = [*self.command, "up", f"--port={self.port}", "--workers=1", *self.arguments]
            self.process = subprocess.Popen(command, env=self.env, stdout=output, stderr=output, cwd=self.home)
        self.port = int(wait_until(self._announced_port, 540, "the portal's address"))

    def _announced_port(self):
        assert self.process.poll() is None, self.output
        found = re.search(r"running at http://127.0.0.1:(\d+)", self.output)
        return found and found[1]

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
            self.process.wait(120)

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def run(self, *arguments, expect=0):
        """Another `riskportal` command on this installation."""
        done = subprocess.run([*self.command, *map(str, arguments)], env=self.env, capture_output=True, text=True)
        assert done.returncode == expect, done.stdout + done.stderr
        return done

    def python(self, code):
        """Run code inside Django, and give what it prints."""
        code = f"import sys; sys.path.append({str(ROOT)!r})\n{code}"
        return self.run("manage", "shell", "--no-imports", "--command", code).stdout

    def _api(self, username):
        """A client for a member, or for None an anonymous one."""
        if username and username not in self.tokens:
            self.tokens[username] = self.run("token", username).stdout.strip()
        return HttpApi(self, self.tokens.get(username))
