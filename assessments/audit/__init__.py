"""The ledger, and the means to trace, compare and reproduce results."""
