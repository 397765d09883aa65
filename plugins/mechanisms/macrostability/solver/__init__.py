"""The safety factor of given slip surfaces: a mesh of the ground, slices cut from it, and their equilibrium."""
