"""`riskportal worker`: run only one worker, or check one."""

import argparse
import os
import sys

from riskportal.services import programs, running

_QUEUES = ["small", "large"]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--queue", choices=_QUEUES, help="take jobs from this queue only")
    parser.add_argument("--check", action="store_true", help="only say whether a worker could work from here")
    parser.add_argument("--alive", action="store_true", help="as --check, and whether the worker here takes jobs")


def run(arguments: argparse.Namespace) -> int:
    running.require_outside_servers()
    if arguments.check or arguments.alive:
        return _check(arguments)
    queues = _QUEUES
    if arguments.queue:
        queues = [arguments.queue]
    command = programs.worker(queues, f"worker-{os.getpid()}")
    return os.execv(command[0], command)


def _check(arguments: argparse.Namespace) -> int:
    with running.database():
        from assessments.operations.health import state_of_parts
        from assessments.runs.jobs import pulse

        parts = state_of_parts()
    if arguments.alive:
        parts["worker"] = "ok"
        if reason := pulse.why_down(arguments.queue):
            parts["worker"] = "down"
            print(f"riskportal: {reason}", file=sys.stderr)
    print(", ".join(f"{name} {state}" for name, state in parts.items()))
    return int("down" in parts.values())
