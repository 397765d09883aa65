"""Conditions in the forms that PostgreSQL plans well on hundreds of thousands of rows. `benchmarks.load` shows it."""

from typing import Any

from django.db.models import BooleanField, Case, F, Func, Q, QuerySet, Subquery, When
from django.db.models.lookups import IsNull


def any_row(rows: QuerySet[Any]) -> Q:
    """Like `Exists`, but looked up per row. PostgreSQL may run an EXISTS over its whole table for a page of fifty."""
    return Q(IsNull(Subquery(rows.order_by().values("pk")[:1]), False))


def no_row(rows: QuerySet[Any]) -> Q:
    """The opposite of `any_row`."""
    return nearly_always(~any_row(rows))


def nearly_always(condition: Q) -> Q:
    """The same condition, in a form that PostgreSQL expects to hold.

    It takes what it cannot judge to hold once in 200, expects one row after two such, and then joins in quadratic time.
    """
    return Q(IsNull(Case(When(condition, then=1)), False))


def rarely_run(query: str, never_null: str) -> str:
    """Return the SQL for the one value of a costly query that a condition seldom reaches, with its cost hidden.

    PostgreSQL charges a subquery to every row, and then takes any detour to avoid those rows. Here it expects to stop
    within a million cheap rows that come first, and that never come: `never_null` is a column of the outer query.
    """
    nothing = f"SELECT generate_series(1, 1000000)::bigint WHERE {never_null} IS NULL"
    # Without the offset, the query would be lifted out of the union, and charged in full again.
    return f"({nothing} UNION ALL (SELECT ({query}) OFFSET 0) LIMIT 1)"


def among_few(ids: QuerySet[Any], column: str = "pk") -> Q:
    """Like `pk__in`, but the ids are found first. For a page, PostgreSQL would walk the table until fifty match."""
    as_array = Func(Subquery(ids.order_by()), template="ANY(ARRAY%(expressions)s)", output_field=BooleanField())
    return Q(Func(F(column), as_array, template="%(expressions)s", arg_joiner=" = ", output_field=BooleanField()))
