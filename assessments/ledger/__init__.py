"""The hash chain that records every write, and the one lock under which writes are made.

`ledger` adds the entries, `sealing` is the base of rows that never change, `writes` prepares a write before it takes
the lock, and `rehearsals` runs one without storing it. The tools that read the chain are in `assessments.audit`.
"""
