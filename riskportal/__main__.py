import gc
import sys

from riskportal.cli import main

status = main()
# Python would walk through all that is loaded once more before it exits, which takes a seventh of a short command.
gc.freeze()
sys.exit(status)
