"""The plugin `consequences`: casualties and damage of one flood simulation.

Mortality and people are in `plugins.risk.exposure`. Here, `overlay` holds the formula for damage and `damage` applies
a table with it. `tally` adds up the blocks, and `plausibility` judges the totals.
"""
