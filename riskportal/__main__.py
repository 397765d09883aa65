import sys

from riskportal.cli import main

sys.exit(main())
