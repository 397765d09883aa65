"""The means to question stored results. Nothing here adds or changes a result.

`verification` checks an installation, `bundles` lets someone check a result elsewhere, and `comparison` says why two
results differ. `caveats` and `coverage` say what a reader must know before trusting one.
"""
