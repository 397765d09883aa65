"""What users bring: files, areas, scenarios, sections and neighbourhoods.

`drafts` checks a record and `records` stores it as a new revision. `files` gives stored content a name in an
organisation, and `blobs` keeps that content in the file store, which is `storage` or `s3`.
"""
