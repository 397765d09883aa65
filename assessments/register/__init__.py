"""What users bring: files, areas, scenarios, sections and neighbourhoods."""
