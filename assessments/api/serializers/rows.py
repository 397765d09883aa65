"""Gives a serialiser's answer for a page of database rows, without making a model of each.

The serialiser stays the one declaration. Each field's `source` says which column to read, and its class what to make
of it. The work is done a column at a time, and most columns need none.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.contrib.gis.db.models import GeometryField
from django.contrib.postgres.expressions import ArraySubquery
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.db.models import Func, OuterRef, QuerySet
from pydantic_core import from_json
from rest_framework import serializers

from assessments.api.serializers.common import FromColumns, GeoJsonField, Worded, put_messages
from assessments.common.language import is_dutch
from assessments.common.statements import Row

Column = Sequence[Any]
Context = dict[str, Any]
# Gives one field's value for each row, from all columns and the serialiser's context.
Reading = Callable[[list[Column], Context], Column]

# A field of the first kind gives the value in a column of the second kind as it is.
_UNCHANGED: list[tuple[Any, Any]] = [
    (serializers.IntegerField, models.IntegerField),
    (serializers.FloatField, models.FloatField),
    (serializers.BooleanField, models.BooleanField),
    (serializers.CharField, models.CharField | models.TextField),
    (serializers.ChoiceField, models.CharField),
    (serializers.JSONField, models.JSONField),
]


class _WrittenMoment(Func):
    """A moment as `DateTimeField` writes it: in UTC, and with microseconds unless there are none."""

    # English only: SQL.
    template = """replace(to_char(%(expressions)s AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.USZ'), '.000000', '')"""
    output_field = models.TextField()


class NeedsModels(Exception):
    """A field reads something that is no column, such as a model's property."""


class RowReader:
    """`columns` lists what to give to `values_list` of `rows`, and `read` turns those rows into the answer.

    A reader serves the language in which it was made, since only Dutch needs the stored translations.
    """

    def __init__(self, serializer: serializers.Serializer, rows: QuerySet[Any]) -> None:
        self.columns: list[Any] = []
        self._model = rows.model
        self._annotations = {name: value.output_field for name, value in rows.query.annotations.items()}
        self._json_columns: set[int] = set()
        self._objects = self._nested(serializer, [])

    def read(self, rows: Sequence[Row], context: Context) -> Column:
        if not rows:
            return []
        columns: list[Column] = list(zip(*rows, strict=True))
        for index in self._json_columns:
            # One document for the whole column parses several times faster than one for each row.
            columns[index] = from_json("[" + ",".join([text or "null" for text in columns[index]]) + "]")
        return self._objects(columns, context)

    def index_of(self, column: Any) -> int:
        """Return the place of a column in each row. It is added if no field reads it yet."""
        if column not in self.columns:
            self.columns.append(column)
        return self.columns.index(column)

    def _nested(self, serializer: serializers.Serializer, path: list[str]) -> Reading:
        fields = {name: field for name, field in serializer.fields.items() if not field.write_only}
        names = list(fields)
        readings = [self._reading(field, path) for field in fields.values()]
        translations = self._translations(serializer, path)
        foreign_key = None
        if path:
            foreign_key = self._column(path)[0]

        def objects(columns: list[Column], context: Context) -> Column:
            values = [reading(columns, context) for reading in readings]
            made = [dict(zip(names, row, strict=False)) for row in zip(*values, strict=True)]
            for name, dutch_column in translations.items():
                for shown, dutch in zip(made, dutch_column(columns, context), strict=True):
                    put_messages(shown, name, dutch)
            if foreign_key is None:
                return made
            return [None if key is None else one for key, one in zip(foreign_key(columns, context), made, strict=True)]

        return objects

    def _translations(self, serializer: serializers.Serializer, path: list[str]) -> dict[str, Reading]:
        """Return, for each field with stored messages, the reading of their Dutch."""
        if not isinstance(serializer, Worded) or not is_dutch():
            return {}
        return {name: self._column([*path, column])[0] for name, column in serializer.dutch_columns.items()}

    def _reading(self, field: Any, parent_path: list[str]) -> Reading:
        path = [*parent_path, *field.source_attrs]
        if isinstance(field, FromColumns):
            return self._derived(field, parent_path)
        if isinstance(field, serializers.ManyRelatedField) and not parent_path:
            return self._related_ids(field)
        if isinstance(field, serializers.SerializerMethodField | serializers.ListSerializer):
            raise NeedsModels(field.field_name)
        if isinstance(field, serializers.Serializer):
            return self._nested(field, path)
        if type(field) is serializers.DateTimeField and not hasattr(field, "format"):
            return self._moments(path)
        stored, model_field = self._column(path)
        if isinstance(field, GeoJsonField):
            return lambda columns, context: field.represent_all(stored(columns, context), context)
        if isinstance(model_field, GeometryField) or model_field.is_relation:
            raise NeedsModels(field.field_name)
        convert = _conversion(field, model_field)
        if convert is None:
            return stored
        return lambda columns, context: [None if one is None else convert(one) for one in stored(columns, context)]

    def _moments(self, path: list[str]) -> Reading:
        if not isinstance(self._follow(path)[0], models.DateTimeField):
            raise NeedsModels(".".join(path))
        return partial(_as_stored, self.index_of(_WrittenMoment("__".join(path))))

    def _derived(self, field: FromColumns, parent_path: list[str]) -> Reading:
        method = getattr(field.parent, str(field.method_name))
        sources = [self._column([*parent_path, *path])[0] for path in field.paths]
        return lambda columns, context: list(map(method, *[source(columns, context) for source in sources]))

    def _related_ids(self, field: Any) -> Reading:
        if not isinstance(field.child_relation, serializers.PrimaryKeyRelatedField):
            raise NeedsModels(field.field_name)
        relation = self._model._meta.get_field(field.source)
        links = relation.remote_field.through.objects.filter(**{relation.m2m_field_name(): OuterRef("pk")})
        other = f"{relation.m2m_reverse_field_name()}_id"
        return partial(_as_stored, self.index_of(ArraySubquery(links.order_by(other).values(other))))

    def _column(self, path: list[str]) -> tuple[Reading, Any]:
        """Follow a path over foreign keys to a column, and perhaps on into its JSON. Also returns its model field."""
        model_field, length = self._follow(path)
        index = self.index_of("__".join(path[:length]))
        keys = path[length:]
        if isinstance(model_field, models.JSONField):
            self._json_columns.add(index)
        elif keys:
            raise NeedsModels(".".join(path))
        if keys:
            return partial(_inside_json, index, keys), model_field
        return partial(_as_stored, index), model_field

    def _follow(self, path: list[str]) -> tuple[Any, int]:
        """Return the model field of the column that a path leads to, and how many of its steps that takes."""
        if path and path[0] in self._annotations:
            return self._annotations[path[0]], 1
        model = self._model
        for length, name in enumerate(path, 1):
            try:
                found = _field_of(model, name)
            except FieldDoesNotExist:
                break
            if found.many_to_many or found.one_to_many:
                break
            if not found.is_relation:
                return found, length
            if name != found.name:
                # As in `area_id`.
                return found.target_field, length
            if length == len(path):
                return found, length
            model = found.related_model
        raise NeedsModels(".".join(path))


def _field_of(model: type[models.Model], name: str) -> Any:
    if name == "pk":
        return model._meta.pk
    return model._meta.get_field(name)


def _as_stored(index: int, columns: list[Column], context: Context) -> Column:
    return columns[index]


def _inside_json(index: int, keys: list[str], columns: list[Column], context: Context) -> Column:
    values = columns[index]
    for key in keys:
        values = [value.get(key) if isinstance(value, dict) else None for value in values]
    return values


def _conversion(field: Any, model_field: Any) -> Callable[[Any], Any] | None:
    """Return what makes the field's answer of a stored value, or None if that is the value itself."""
    representation = type(field).to_representation
    for field_class, model_class in _UNCHANGED:
        if representation is field_class.to_representation and isinstance(model_field, model_class):
            return None
    return field.to_representation
