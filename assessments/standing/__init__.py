"""How each revision, setup and result stands now, stored so that a list need not work it out row by row.

The tables hold nothing of their own. `derivation` says how they follow from the sealed rows, `triggers` keeps them so,
and `conditions` reads them.
"""
