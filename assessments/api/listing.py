"""Answers a page of a list from SQL that was compiled for an earlier request of the same form.

A view builds its queryset as any view does, from `visible_to`. It does so once for each form of a question: the route,
the caller's rights, and which filters are given. Placeholders stand for the moment, the id in the route and the values
of the filters. Every request runs its query, so no answer is ever reused.
"""

import copy
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache
from typing import Any

import django_filters
from django.contrib.gis.db.models import GeometryField
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import QuerySet

from assessments.api.filters import refuse_unknown_parameters
from assessments.api.serializers.rows import RowReader
from assessments.register.models import RD_NEW
from assessments.statements import CompiledQueries, Placeholder, Row, Statement

# Gives the rows of a list from a view.
Build = Callable[[Any], QuerySet[Any]]

# Any value of these matches about as many rows as another, so PostgreSQL need not plan for each.
_ONE_PLAN = {"pk", "position", "after", "assessment", "subject", "sha256"}
# Pages of nearly the same size share a plan, at the cost of a few rows too many.
_SIZE_STEP = 10


@dataclass(frozen=True)
class _CompiledList:
    statement: Statement
    reader: RowReader
    position_column: int | None


_lists: CompiledQueries[_CompiledList] = CompiledQueries(size=2000)
_lookups: CompiledQueries[Statement] = CompiledQueries(size=500)


class Question:
    """What a request asks of a view, split into the `form` that decides the SQL and the `values` that fill it in."""

    def __init__(self, view: Any, filtered: bool) -> None:
        self.view = view
        self.values: dict[str, Any] = {}
        self._filterset_class = None
        choices = {}
        if filtered:
            refuse_unknown_parameters(view)
            self._filterset_class = getattr(view, "filterset_class", None)
        if view.moment:
            self.values["as_of"] = view.moment
        if "pk" in view.kwargs:
            self.values["pk"] = int(view.kwargs["pk"])
        if self._filterset_class:
            choices = self._read_filters(self._filterset_class)
        route = (type(view), view.action, filtered)
        self.form: Hashable = (route, view.user.rights, tuple(self.values), tuple(choices.items()))

    def _read_filters(self, filterset_class: Any) -> dict[str, Any]:
        """Add the value of each filter that a placeholder can stand for. Returns the values of the others."""
        choices = {}
        for name, cleaned in self._cleaned_filters(filterset_class).items():
            declared = filterset_class.base_filters[name]
            is_open = isinstance(declared, django_filters.CharFilter | django_filters.NumberFilter)
            if is_open and name not in filterset_class.compiled_by_value:
                self.values[name] = filterset_class.parsed(name, cleaned, self.view.request)
            else:
                choices[name] = cleaned
        return choices

    def _cleaned_filters(self, filterset_class: Any) -> dict[str, Any]:
        given = self.view.request.query_params
        fields = _form_fields(filterset_class)
        try:
            cleaned = {name: field.clean(given[name]) for name, field in fields.items() if name in given}
        except ValidationError:
            # The filter set's own form names all faults at once.
            self.view.filter_queryset(self.view.get_queryset())
            raise
        return {name: value for name, value in cleaned.items() if value not in (None, "")}

    def rows(self, build: Build) -> QuerySet[Any]:
        """Return the queryset for every question of this form."""
        placeholders = {name: _placeholder(name, value) for name, value in self.values.items()}
        view = copy.copy(self.view)
        view.moment = placeholders.get("as_of")
        view.kwargs = {"pk": placeholders.get("pk")}
        rows = build(view)
        if self._filterset_class is None:
            return rows
        request = view.request
        return self._filterset_class(request.query_params, rows, request=request, placeholders=placeholders).qs


@cache
def _form_fields(filterset_class: Any) -> dict[str, Any]:
    return filterset_class().form.fields


def _placeholder(name: str, value: Any) -> Placeholder:
    field: Any = models.TextField()
    if isinstance(value, int):
        field = models.BigIntegerField()
    elif hasattr(value, "tzinfo"):
        field = models.DateTimeField()
    elif hasattr(value, "srid"):
        field = GeometryField(srid=RD_NEW)
    return Placeholder(name, field, one_plan=name in _ONE_PLAN)


class Listing:
    """The rows of one list. A route has one list, since the route is what its SQL is kept under."""

    def __init__(self, question: Question, build: Build, serializer: Any, paged_by: str | None) -> None:
        self._question = question
        self._build = build
        self._serializer = serializer
        self._paged_by = paged_by
        self._compiled: _CompiledList

    def everything(self) -> list[Row]:
        """Return all rows, in the queryset's own order."""
        return self._statement(backwards=False, from_position=False).fetch(self._question.values)

    def beyond(self, position: int | None, backwards: bool, count: int) -> list[Row]:
        """Return the `count` rows after a position, or before it with the nearest first. None is the list's end."""
        statement = self._statement(backwards, from_position=position is not None)
        # A default page asks for 51 rows.
        rounded = count + (1 - count) % _SIZE_STEP
        return statement.fetch(self._question.values | {"position": position}, limit=rounded)[:count]

    def position_of(self, row: Row) -> int:
        assert self._compiled.position_column is not None
        return row[self._compiled.position_column]

    def shown(self, rows: list[Row]) -> Any:
        """Return what the serialiser makes of these rows."""
        return self._compiled.reader.read(rows, {"request": self._question.view.request})

    def _statement(self, backwards: bool, from_position: bool) -> Statement:
        key = (self._question.form, self._paged_by, backwards, from_position)
        self._compiled = _lists.get(key, lambda: self._compile(backwards, from_position))
        return self._compiled.statement

    def _compile(self, backwards: bool, from_position: bool) -> _CompiledList:
        rows = self._question.rows(self._build)
        reader = RowReader(self._serializer(), rows)
        position_column = None
        if self._paged_by:
            position_column = reader.index_of(self._paged_by)
            rows = rows.order_by(f"-{self._paged_by}" if backwards else self._paged_by)
        if from_position:
            comparison = "lt" if backwards else "gt"
            rows = rows.filter(**{f"{self._paged_by}__{comparison}": _placeholder("position", 0)})
        return _CompiledList(Statement(rows.values_list(*reader.columns)), reader, position_column)


def first_id(question: Question, build: Build) -> int | None:
    """Return the id of one of the rows, or None if there is none. A route has one such query."""
    statement = _lookups.get(question.form, lambda: Statement(question.rows(build).order_by().values_list("pk")))
    found = statement.fetch(question.values, limit=1)
    return found[0][0] if found else None
