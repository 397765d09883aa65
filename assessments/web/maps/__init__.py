"""What the maps show, cut to the view and simplified to its scale."""
