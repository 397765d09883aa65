"""The ground as the calculation sees it: its lines, soils and water, and the stresses and strength that follow."""
