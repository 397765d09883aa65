"""How the web server and a worker are started, by `up` and by their own commands alike."""

import shutil
import sys
from pathlib import Path

GRACE_SECONDS = 5


def _module(*arguments: str) -> list[str]:
    return [sys.executable, "-P", "-m", *arguments]


def web_server(bind: str, processes: int, metrics_folder: Path) -> list[str]:
    """Return the web server's command. Its processes add up counters in `metrics_folder`, which is emptied here."""
    shutil.rmtree(metrics_folder, ignore_errors=True)
    metrics_folder.mkdir(parents=True)
    options = [f"--bind={bind}", f"--workers={processes}", "--preload", "--no-control-socket"]
    options += ["--worker-class=riskportal.server.worker.Worker"]
    options += ["--timeout=120", f"--graceful-timeout={GRACE_SECONDS - 2}", "--log-level=warning"]
    return _module("gunicorn", *options, f"--env=PROMETHEUS_MULTIPROC_DIR={metrics_folder}", "riskportal.wsgi")


def worker(queues: list[str], name: str) -> list[str]:
    options = [f"--queues={','.join(queues)}", f"--hostname={name}@%h"]
    options += ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    return _module("celery", "--app=riskportal.celery", "--quiet", "worker", *options)
