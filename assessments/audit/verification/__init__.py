"""The checks of `riskportal verify` on a whole installation: the ledger, the records, the files and past reviews."""
