"""The addresses of pages that several views and templates link to."""

from django.urls import reverse

from assessments.register.models import Kind, Record


def of_record(record: Record) -> str:
    """Return the address of a record's page."""
    if record.kind == Kind.NEIGHBOURHOOD_SET:
        return reverse("web:neighbourhoods", args=[record.pk])
    return reverse(f"web:{record.kind}", args=[record.pk])


def of_register_layer(name: str, record_id: int | None = None) -> str:
    """Return the address of a map layer of the register: all of it, or what belongs to one record."""
    address = reverse("web:register-layer", args=[name])
    if record_id:
        return f"{address}?of={record_id}"
    return address
