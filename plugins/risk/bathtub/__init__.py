"""A small ring or polder that fills up, by the rules of thumb of Deltares (2011), without a simulation."""
