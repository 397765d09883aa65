"""The demo: the published dike-ring tables, and an invented polder.

`loading` lists the steps. Each acts as one of the demo's members, through the same services that the API calls. Unlike
the rest of the portal, the demo names plugins and their fields.
"""
