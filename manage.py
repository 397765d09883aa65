#!/usr/bin/env python3
"""Django's command line. It uses the checkout's venv, and starts the private database unless DATABASE_URL is set."""

import sys
from importlib.util import find_spec

if __name__ == "__main__":
    if not all(map(find_spec, ("django", "pgtrigger"))):
        from bin.environment import run_in_venv

        run_in_venv("requirements.txt", sys.argv)

    from riskportal.commands.manage_command import manage

    manage(sys.argv)
