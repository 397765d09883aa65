import argparse
import os

from riskportal.services import programs, running

_QUEUES = ["small", "large"]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--queue", choices=_QUEUES, help="take jobs from this queue only")


def run(arguments: argparse.Namespace) -> None:
    running.require_outside_servers()
    command = programs.worker([arguments.queue] if arguments.queue else _QUEUES, f"worker-{os.getpid()}")
    os.execv(command[0], command)
