"""Many records from the files that users have: all or nothing, and sending them twice changes nothing.

`records` imports areas, sections and the like at once, and `deliveries` imports flood simulations as a job. Both fill
a `plan`. Reading the files is the work of `plugins.readers`.
"""
