"""Answers a page of a list from SQL that was compiled for an earlier request of the same form.

A view builds its queryset as any view does, from `visible_to`. It does so once for each form of a question: the route,
the caller's rights and language, and which filters are given. Placeholders stand for the moment, the id in the route
and the values of the filters. Every request runs its query, so no answer is ever reused.
"""

import copy
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from typing import Any

import django_filters
from django.contrib.gis.db.models import GeometryField
from django.contrib.gis.geos import GEOSGeometry
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import BooleanField, Func, QuerySet, Subquery

from assessments.api.filters import refuse_unknown_parameters
from assessments.api.serializers.rows import RowReader
from assessments.common.language import is_dutch
from assessments.common.statements import CompiledQueries, IdsPlaceholder, Placeholder, Row, Statement
from assessments.register.models import RD_NEW

# Gives the rows of a list from a view.
Build = Callable[[Any], QuerySet[Any]]

# The best plan hardly depends on which value these have, so PostgreSQL need not plan for each.
_ONE_PLAN = {"pk", "number", "position", "count", "as_of"}
_ONE_PLAN |= {"after", "assessment", "subject", "code", "sha256", "object_id"}
# It plans these for a moment nearby, and many moments share that one. See `_nearby`.
_BOUNDS = {"created_after": ("gte", math.floor), "created_before": ("lte", math.ceil)}
# It plans a page for the first of these numbers of rows that is enough. A default page asks for 51.
_PLANNED_COUNTS = (51, 201, 1001, 2001)


@dataclass(frozen=True)
class _CompiledList:
    statement: Statement
    reader: RowReader
    position_column: int | None


_lists: CompiledQueries[_CompiledList] = CompiledQueries(size=2000)
_lookups: CompiledQueries[Statement] = CompiledQueries(size=500)


class Question:
    """What a request asks of a view, split into the `form` that decides the SQL and the `values` that fill it in."""

    def __init__(self, view: Any, filtered: bool, found: dict[str, Any]) -> None:
        """`found` holds what the view has looked up for this request: numbers, and lists of ids."""
        self.view = view
        self.values = dict(found)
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
        for name, (_, rounding) in _BOUNDS.items():
            if name in self.values:
                self.values[f"near_{name}"] = _nearby(self.values[name], rounding)
        route = (type(view), view.action, view.request.resolver_match.route, filtered)
        self._given = {*self.values, *choices}
        self.form: tuple[Any, ...] = (route, view.user.rights, is_dutch(), tuple(self.values), tuple(choices.items()))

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
        view.kwargs = placeholders
        rows = build(view)
        if self._filterset_class is None:
            return rows
        for name, (comparison, _) in _BOUNDS.items():
            if name in placeholders:
                rows = rows.filter(**{f"created_at__{comparison}": placeholders[f"near_{name}"]})
        request = view.request
        # A parameter that is blank is no part of the form, so it must not shape the SQL.
        data = {name: written for name, written in request.query_params.items() if name in self._given}
        return self._filterset_class(data, rows, request=request, placeholders=placeholders).qs


def _nearby(moment: datetime, rounding: Callable[[float], int]) -> datetime:
    """Round a moment outwards, by a second or at most a sixty-fourth of its distance from now.

    As a further condition it leaves out no row, and it tells PostgreSQL about how many rows the moment itself leaves.
    """
    seconds = moment.timestamp()
    distance = max(abs(seconds - time.time()), 64)
    step = 2 ** math.floor(math.log2(distance / 64))
    try:
        rounded = datetime.fromtimestamp(step * rounding(seconds / step), UTC)
    except (ValueError, OverflowError):
        return moment
    # Centuries from now, a float no longer holds the microseconds.
    if rounding is math.floor:
        return min(rounded, moment)
    return max(rounded, moment)


@cache
def _form_fields(filterset_class: Any) -> dict[str, Any]:
    return filterset_class().form.fields


def _placeholder(name: str, value: Any) -> Placeholder:
    if isinstance(value, list):
        return IdsPlaceholder(name)
    field: Any = models.TextField()
    if isinstance(value, int):
        field = models.BigIntegerField()
    elif isinstance(value, datetime):
        field = models.DateTimeField()
    elif isinstance(value, GEOSGeometry):
        field = GeometryField(srid=RD_NEW)
    return Placeholder(name, field, one_plan=name in _ONE_PLAN or name in _BOUNDS)


class Listing:
    """The rows of one list."""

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
        planned_count = next((planned for planned in _PLANNED_COUNTS if planned >= count), count)
        return statement.fetch(self._question.values | {"position": position, "count": count, "planned": planned_count})

    def position_of(self, row: Row) -> int:
        assert self._compiled.position_column is not None
        return row[self._compiled.position_column]

    def shown(self, rows: list[Row]) -> Any:
        """Return what the serialiser makes of these rows."""
        return self._compiled.reader.read(rows, {"request": self._question.view.request})

    def _statement(self, backwards: bool, from_position: bool) -> Statement:
        key = (self._question.form, self._build.__code__, self._serializer, self._paged_by, backwards, from_position)
        self._compiled = _lists.get(key, lambda: self._compile(backwards, from_position))
        return self._compiled.statement

    def _compile(self, backwards: bool, from_position: bool) -> _CompiledList:
        rows = self._question.rows(self._build)
        reader = RowReader(self._serializer(), rows)
        if not self._paged_by:
            return _CompiledList(Statement(rows.values_list(*reader.columns)), reader, None)
        position_column = reader.index_of(self._paged_by)
        if backwards:
            rows = rows.order_by(f"-{self._paged_by}")
            beyond = f"{self._paged_by}__lt"
        else:
            rows = rows.order_by(self._paged_by)
            beyond = f"{self._paged_by}__gt"
        if from_position:
            rows = rows.filter(**{beyond: _placeholder("position", 0)})
        return _CompiledList(_first_of(rows, reader.columns), reader, position_column)


_FIRST_ROWS = "SELECT * FROM ({} LIMIT %s) AS planned LIMIT %s"
_LIMITS = (_placeholder("planned", 0), _placeholder("count", 0))


class _FirstIds(Subquery):
    template = "%(subquery)s"

    def as_sql(self, *args: Any, **kwargs: Any) -> Any:
        sql, parameters = super().as_sql(*args, **kwargs)
        return f"ARRAY({_FIRST_ROWS.format(sql)})", (*parameters, *_LIMITS)


def _first_of(rows: QuerySet[Any], columns: list[Any]) -> Statement:
    """Return the query for the first `count` of these ordered rows.

    An inner query with all the conditions finds their ids, and only those rows are joined to the names that they show.
    Given everything at once, PostgreSQL often joins the whole table before it takes a page.
    """
    at_once = rows.values_list(*columns)
    # Two steps gain nothing on a single table, and would count each group twice.
    if at_once.query.count_active_tables() <= 1 or at_once.query.group_by:
        return Statement(at_once, _FIRST_ROWS, _LIMITS)
    ids = _FirstIds(rows.values("pk"))
    page = rows.all()
    page.query.clear_where()
    is_on_page = Func("pk", ids, template="%(expressions)s)", arg_joiner=" = ANY(", output_field=BooleanField())
    return Statement(page.filter(is_on_page).values_list(*columns))


def first_id(question: Question, build: Build) -> int | None:
    """Return the id of one of the rows, or None if there is none."""

    def compile_once() -> Statement:
        return Statement(question.rows(build).order_by().values_list("pk")[:1])

    found = _lookups.get((question.form, build.__code__), compile_once).fetch(question.values)
    if not found:
        return None
    return found[0][0]
