import argparse
import os

from riskportal.services import programs, running

_QUEUES = ["small", "large"]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--queue", choices=_QUEUES, help="take jobs from this queue only")
    parser.add_argument("--check", action="store_true", help="only say whether a worker could work from here")


def run(arguments: argparse.Namespace) -> int:
    running.require_outside_servers()
    if arguments.check:
        with running.database():
            from assessments.operations.health import state_of_parts

            parts = state_of_parts()
        print(", ".join(f"{name} {state}" for name, state in parts.items()))
        return int("down" in parts.values())
    command = programs.worker([arguments.queue] if arguments.queue else _QUEUES, f"worker-{os.getpid()}")
    return os.execv(command[0], command)
