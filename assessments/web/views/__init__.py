"""The pages that work for every plugin, in one module for each group of pages."""
