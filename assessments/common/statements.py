"""Queries that are compiled to SQL once and run many times.

Django takes several times as long to build and compile a queryset as PostgreSQL takes to answer it. A `Statement` keeps
the SQL of a queryset in which `Placeholder`s stand for the values that change. It never keeps an answer.
"""

import itertools
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any, Generic, TypeVar
from weakref import WeakSet

from django.contrib.gis.geos import GEOSGeometry
from django.core.exceptions import EmptyResultSet
from django.db import DEFAULT_DB_ALIAS, InterfaceError, OperationalError, connections
from django.db.models import BigIntegerField, Expression, Field, QuerySet
from psycopg import RawCursor, sql
from psycopg.types.numeric import Int8

T = TypeVar("T")
Row = tuple[Any, ...]

# PostgreSQL's text cannot hold this character, so no value in a query does.
_MARK = "\0"
# A plan takes up to half a megabyte of the database's memory.
_PLANS_A_CONNECTION = 64
_set_up: WeakSet[Any] = WeakSet()


class Placeholder(Expression):
    """Stands for a value on the right of a lookup. `Statement.fetch` gives the value under `name`.

    A value is written into the SQL, so that PostgreSQL plans for that very value. One plan serves all values of a
    placeholder with `one_plan`, which saves the planning. That suits only values that each match about as many rows.
    """

    def __init__(self, name: str, output_field: "Field[Any, Any]", one_plan: bool = False) -> None:
        super().__init__(output_field)
        self.name = name
        self.one_plan = one_plan

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", [self]

    def get_group_by_cols(self) -> list[Any]:
        return []


# The moment as of which a query answers. None is now.
Moment = datetime | Placeholder | None


class IdsPlaceholder(Placeholder):
    """Stands for a list of ids on the right of `__in`."""

    def __init__(self, name: str) -> None:
        super().__init__(name, BigIntegerField(), one_plan=True)

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "(SELECT unnest(%s::bigint[]))", [self]


class Statement:
    """The SQL of a `values_list` queryset. `around` is SQL in which `{}` stands for that, with `further` parameters."""

    def __init__(self, rows: QuerySet[Any, Any], around: str = "{}", further: Sequence[Any] = ()) -> None:
        database = connections[DEFAULT_DB_ALIAS]
        compiler = rows.query.get_compiler(connection=database)
        self._bound: list[str] = []
        # Pieces of SQL, with the name of a value between each two. None if Django can tell that no row matches.
        self._pieces: list[str] | None = None
        try:
            template, parameters = compiler.as_sql()
        except EmptyResultSet:
            pass
        else:
            database.ensure_connection()
            written = tuple(self._written(one, database) for one in (*parameters, *further))
            self._pieces = (around.format(template) % written).split(_MARK)

    def _written(self, parameter: Any, database: Any) -> str:
        if not isinstance(parameter, Placeholder):
            return _literal(parameter, database)
        if not parameter.one_plan:
            return f"{_MARK}{parameter.name}{_MARK}"
        if parameter.name not in self._bound:
            self._bound.append(parameter.name)
        return f"${self._bound.index(parameter.name) + 1}"

    def fetch(self, values: Mapping[str, Any]) -> list[Row]:
        """Run the query with a value for each placeholder. JSON comes as text, and a geometry as WKB."""
        if self._pieces is None:
            return []
        database: Any = connections[DEFAULT_DB_ALIAS]
        if database.connection is None or database.health_check_done or database.in_atomic_block:
            return self._fetch(database, self._pieces, values)
        # An earlier request's connection may have been lost. This query only reads, so it can serve as the check.
        database.health_check_done = True
        try:
            return self._fetch(database, self._pieces, values)
        except (InterfaceError, OperationalError):
            if database.is_usable():
                raise
            database.close()
            return self._fetch(database, self._pieces, values)

    def _fetch(self, database: Any, pieces: list[str], values: Mapping[str, Any]) -> list[Row]:
        database.ensure_connection()
        pieces = pieces.copy()
        pieces[1::2] = [_literal(values[name], database) for name in pieces[1::2]]
        return _run(database, "".join(pieces), [_of_one_type(values[name]) for name in self._bound])


def _literal(value: Any, database: Any) -> str:
    if isinstance(value, GEOSGeometry):
        value = database.ops.Adapter(value)
    return sql.Literal(value).as_string(database.connection)


def _of_one_type(value: Any) -> Any:
    """psycopg sends a whole number in the smallest type that holds it, and prepares a query anew for each type."""
    if isinstance(value, int):
        return Int8(value)
    return value


def _run(database: Any, query: str, parameters: list[Any]) -> list[Row]:
    """Run a query on a cursor that can prepare it, which Django's own cannot. Errors and logs are Django's."""
    driver = database.connection
    wrap = database.make_cursor
    if database.queries_logged:
        wrap = database.make_debug_cursor
    usual_threshold = driver.prepare_threshold
    # A text that comes only once, such as one with a box in it, would push a useful plan out.
    if next(_runs_of(hash(query))) > 0:
        driver.prepare_threshold = 0
    try:
        with database.wrap_database_errors, wrap(RawCursor(driver)) as cursor:
            if driver not in _set_up:
                _set_up_for_preparing(driver)
            cursor.execute(query, parameters)
            return cursor.fetchall()
    finally:
        # While there is a threshold, psycopg remembers the text of each query, and a write can run to megabytes.
        driver.prepare_threshold = usual_threshold


@lru_cache(maxsize=1000)
def _runs_of(query_hash: int) -> Iterator[int]:
    """Counts how often this process has run a query, on any connection."""
    return itertools.count()


def _set_up_for_preparing(driver: Any) -> None:
    driver.prepared_max = _PLANS_A_CONNECTION
    # Left to itself, PostgreSQL plans five times more, and for ever where it underrates the cost of planning.
    # Django's own queries have no parameters, so this does not touch them.
    driver.execute("SET plan_cache_mode = force_generic_plan")
    _set_up.add(driver)


class CompiledQueries(Generic[T]):
    """Keeps the `size` compiled queries that were used last, for all threads of a process."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._kept: OrderedDict[Hashable, T] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, build: Callable[[], T]) -> T:
        """Return what `build` made under this key, which must name all that the SQL depends on.

        SQL that was built with the help of the database holds a piece of an answer, so it is not kept.
        """
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return self._kept[key]
        queries = []

        def note(execute: Callable[..., Any], query: str, *arguments: Any) -> Any:
            queries.append(query)
            return execute(query, *arguments)

        with connections[DEFAULT_DB_ALIAS].execute_wrapper(note):
            built = build()
        if queries:
            return built
        with self._lock:
            self._kept[key] = built
            if len(self._kept) > self._size:
                self._kept.popitem(last=False)
        return built
