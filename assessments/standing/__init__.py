"""Who may read each file, revision, setup and result, and which version of it counts.

That standing is stored in tables, so that a list need not work it out row by row. The tables hold nothing of their
own: `assessed` and `registered` say how they follow from the sealed rows, and `triggers` keeps them so. `conditions`
reads them for the querysets in `numbered` and `reviewable`, and `effective` holds the rule for what counts.

The register and the runs both build on this package, so it finds their tables and models by name.
"""

from assessments.standing.assessed import RESULTS, SETUPS
from assessments.standing.registered import FILES, REVISIONS

DERIVATIONS = (FILES, REVISIONS, SETUPS, RESULTS)
