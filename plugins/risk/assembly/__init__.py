"""The plugin `assembly`: from the results of cross-sections to the flood probability of a polder.

`cells` gives each section and mechanism one probability or a gap, `totals` adds those up, and `norm` judges the sum.
"""
