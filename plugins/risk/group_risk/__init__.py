"""Group risk: the FN curve of areas that may flood together (Deltares 2011, section 2.5)."""
