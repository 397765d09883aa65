"""Files to arrays and records, one module per format."""
