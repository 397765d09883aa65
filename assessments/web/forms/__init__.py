"""Forms made from a JSON Schema.

A `Field` has labels and a widget. `inputs` has the widgets that are one control and `containers` those that hold other
fields; `widgets` chooses among them. `assessment` and `record` put together the two forms of the portal.
"""
