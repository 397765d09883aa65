"""What each simulation does to each neighbourhood. This is all the heavy work, and it is kept between runs.

Nothing here may depend on a probability, a length or an evacuated fraction, since those are not in the cache's key.
`batch` runs `simulation` for each scenario, and `record` describes what that gives.
"""
