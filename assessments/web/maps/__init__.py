"""What the maps show, cut to the view and simplified to its scale.

Here are the layers that any plugin can declare, and the shapes of the register. The layers that colour the register by
the results of particular plugins are in `purpose_built`.
"""
