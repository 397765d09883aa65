"""The plugin `individual_risk`: the local individual risk (LIR) of an area, by Deltares (2011).

`compute` takes three steps, each with its own package:

1. `survey` reads each simulation, and gives the medians and the mortality of each neighbourhood.
2. `method` weighs the scenarios and applies evacuation. `method.formulas` holds the report's equations.
3. `results` judges the LIR against its limit, and makes the tables.

A later step imports the earlier ones. All three import `inputs`, `input_parts` and `outputs`.
`figures` and `view` say how a result is shown.
"""
