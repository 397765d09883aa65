"""What every format and check shares: where cells lie, what a layer is called, its unit and its coordinate system.

Nothing here knows a file format or a simulation.
"""
