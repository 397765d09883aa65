"""The site: settings, routes, the Celery app, the command line and the private services.

All that it says is for operators, and in English.
"""

import gc

# Every process of the portal comes by here first. At Python's default of 700 new objects, looking for garbage takes an
# eighth of its start.
gc.set_threshold(10_000)
