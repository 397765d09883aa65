"""How each file, revision, setup and result stands now, stored so that a list need not work it out row by row.

The tables hold nothing of their own. `assessed` and `registered` say how they follow from the sealed rows, `triggers`
keeps them so, and `conditions` reads them.
"""

from assessments.standing.assessed import RESULTS, SETUPS
from assessments.standing.registered import FILES, REVISIONS

DERIVATIONS = (FILES, REVISIONS, SETUPS, RESULTS)
