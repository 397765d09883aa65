"""How a standing table follows from the sealed rows, and the pieces of SQL that all the tables share.

The triggers embed this SQL, so a change to it needs a migration, which must also fill the tables again.
"""

# English only: this module writes SQL.

from dataclasses import dataclass

# The reach of a row: how far its review has opened it beyond its own organisation.
OWNER = 0
REVIEWER = 1
EVERYONE = 2
# The `later_reach` of the last row of a series. That of any other row is the widest reach among the rows after it.
NOBODY = -1


@dataclass(frozen=True)
class Derivation:
    """`query` selects `columns` for the series that meet the condition `{among}`.

    The first column is the key: the id of a row of the model `of`.
    """

    of: str
    table: str
    series: str
    columns: tuple[str, ...]
    query: str

    def derived(self, among: str = "IS NOT NULL") -> str:
        """Return the query for the rows as they should be, by default of all series."""
        return self.query.format(among=among)

    def stored(self) -> str:
        """Return the query for the rows as they are."""
        return f"SELECT {', '.join(self.columns)} FROM {self.table}"

    def update(self, among: str = "IS NOT NULL") -> str:
        """Return the statement that brings these series up to date. It locks only the rows that it changes."""
        key, *others = self.columns
        return f"""
            INSERT INTO {self.table} ({", ".join(self.columns)})
            ({self.derived(among)}) EXCEPT {self.stored()} WHERE {self.series} {among} ORDER BY 1
            ON CONFLICT ({key}) DO UPDATE SET {", ".join(f"{name} = excluded.{name}" for name in others)}"""

    def remove_surplus(self) -> str:
        """Return the statement that removes each row whose sealed row is not there."""
        sealed = self.of.replace(".", "_")
        return f"DELETE FROM {self.table} WHERE NOT EXISTS (SELECT FROM {sealed} WHERE id = {self.columns[0]})"

    def differences(self) -> str:
        """Return the query for the key, the stored row and the derived row, wherever those two are not the same."""
        key = self.columns[0]
        return f"""
            WITH derived ({", ".join(self.columns)}) AS ({self.derived()}), stored AS ({self.stored()})
            SELECT {key}, to_json(wrong), to_json(missing)
            FROM (TABLE stored EXCEPT ALL TABLE derived) wrong
            FULL JOIN (TABLE derived EXCEPT ALL TABLE stored) missing USING ({key})
            ORDER BY 1"""


def last_status(key: str) -> str:
    """Return the status of `work`, to which this column of a review refers."""
    # Ordered by the bare id, PostgreSQL may walk back through all reviews until it meets one of this work.
    return f"coalesce((SELECT status FROM runs_review WHERE {key} = work.id ORDER BY id + 0 DESC LIMIT 1), 'draft')"


def later_reach(reach: str, series: str, number: str) -> str:
    """Return the SQL for the widest reach among the rows that follow `work` in its series."""
    later = f"PARTITION BY work.{series} ORDER BY work.{number} DESC ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW"
    return f"coalesce(max({reach}) OVER ({later}), {NOBODY})"


def none_in_series(condition: str, series: str) -> str:
    """Return the SQL that holds if no row in the series of `work` meets the condition."""
    return f"NOT bool_or({condition}) OVER (PARTITION BY work.{series})"
