"""The method of Deltares (2011): from the scenarios' mortality to what to expect if the area floods.

`formulas` holds the equations, and `expectation` applies them with the scenarios' `weights` and `evacuation`.
"""
