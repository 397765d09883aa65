"""Apply a rule that chooses one row of each series, which is an assessment or a record, at little cost.

Django takes far longer to build and compile the rule of what counts than PostgreSQL takes to apply it. So its SQL is
kept for each organisation. No answer is ever kept.
"""

from collections.abc import Callable, Hashable
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import BigIntegerField, Case, F, Func, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.expressions import BaseExpression, RawSQL
from django.db.models.lookups import IsNull
from django.db.models.sql.compiler import SQLCompiler

from assessments.common.conditions import rarely_run
from assessments.common.statements import CompiledQueries, Moment
from assessments.common.visibility import Viewer, is_nobody, organisation_of
from assessments.standing.numbered import NumberedQuerySet

# The id of an assessment or a record, as a column of the outer query.
SeriesId = OuterRef | RawSQL
# Given a viewer, a moment and the id of a series, it selects at most one id.
Selection = Callable[[Viewer, Moment, SeriesId], QuerySet[Any, Any]]

_compiled: CompiledQueries[tuple[str, tuple[Any, ...]]] = CompiledQueries(size=1000)


class _Kept(Func):
    """Compiled SQL in which `series.id` stands for a column of the outer query.

    That column is passed in through a table of one row, since the SQL may use the outer query's table names itself.
    """

    output_field = BigIntegerField()

    def __init__(self, column: str, sql: str, parameters: tuple[Any, ...]) -> None:
        super().__init__(F(column))
        self.sql = sql
        self.parameters = parameters

    def as_sql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper, *args: Any, **kwargs: Any) -> Any:
        column, _ = compiler.compile(self.get_source_expressions()[0])
        return rarely_run(f"SELECT ({self.sql}) FROM (SELECT {column} AS id) series", column), list(self.parameters)


def chosen_rows(
    rows: NumberedQuerySet[Any], viewer: Viewer, moment: Moment, select: Selection
) -> NumberedQuerySet[Any]:
    """Return of each series the row that `select` gives. In a plain series, that must be the viewer's current row."""
    return rows.chosen_for(viewer, moment, has_id(selected_id(select, rows.series, viewer, moment)))


def has_id(chosen_id: BaseExpression) -> Q:
    """Hold for the row with this id. PostgreSQL would expect a plain comparison to hold once in 200."""
    return Q(IsNull(Case(When(pk=chosen_id, then=1)), False))


def selected_id(select: Selection, column: str, viewer: Viewer, moment: Moment) -> BaseExpression:
    """Return an expression for the id that `select` gives for the series in this column of a row."""
    if is_nobody(viewer):
        return Value(None, BigIntegerField())
    if moment is not None:
        return Subquery(select(viewer, moment, OuterRef(column)), BigIntegerField())

    def compile_once() -> tuple[str, tuple[Any, ...]]:
        return select(viewer, None, RawSQL("series.id", [], BigIntegerField())).query.sql_with_params()

    return _Kept(column, *_compiled.get((select, _rights_of(viewer)), compile_once))


def _rights_of(viewer: Viewer) -> Hashable:
    """Return all about a viewer on which the SQL of a rule depends."""
    organisation = organisation_of(viewer)
    if organisation is None:
        return None
    return organisation.pk, organisation.role, tuple(organisation.supervisor_ids), tuple(organisation.supervised_ids)
