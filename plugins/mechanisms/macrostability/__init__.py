"""The stability of a levee's inner slope, by Bishop or Uplift-Van. Start reading at `compute.py`.

The plugin's declaration, inputs, outputs and figures stand here, and so does `stability.py`, which other plugins call.
The work is done in the subpackages. Each imports only those below it:

    d_stability/     a D-Stability project as a model, and its stored result
    probability/     the reliability of each situation, and the annual probability
    design/          the semi-probabilistic check for each IPO class
    search/          the search for the critical slip surface
    solver/          the safety factor of a given slip surface
    schematisation/  the ground from the user's input, in each situation
    model/           the ground itself: lines, soils, water, stresses and strength

The water lies on the left, and soil slides to the right. Lengths are in m, levels in m NAP and stresses in kPa.
"""
