"""The plugin `profile_screening`: does the smallest safe profile of an IPO class fit in the measured levee?

`requirements` draws each class's profile, `measured` reads the survey, `fitting` slides the one into the other, and
`checks` judges each mechanism. `deriving` and `sliding` run the design checks of `macrostability` and `piping`.
"""
