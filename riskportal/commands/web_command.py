"""`riskportal web`: run only the web server."""

import argparse
import os
import socket

from riskportal.home import home
from riskportal.services import programs, running


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--bind", default="127.0.0.1:8000", metavar="HOST:PORT", help="default 127.0.0.1:8000")
    parser.add_argument("--processes", type=int, default=2, help="of 16 threads each (default 2)")


def run(arguments: argparse.Namespace) -> None:
    running.require_outside_servers()
    metrics_folder = home() / "metrics" / f"{socket.gethostname()}-{arguments.bind.replace('/', '-')}"
    command = programs.web_server(arguments.bind, arguments.processes, metrics_folder)
    os.execv(command[0], command)
