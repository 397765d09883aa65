"""An input or output as labelled facts and tables, from its schema alone."""

from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from assessments.common.documents import child_of
from assessments.reports import values
from assessments.reports.schemas import Schema


@dataclass
class Fact:
    label: str
    text: str
    note: str = ""
    help: str = ""


@dataclass
class Row:
    cells: list[str]
    path: str = ""
    """Set when the row holds more than its cells show."""


@dataclass
class Table:
    columns: list[str]
    numeric: list[bool]
    rows: list[Row]
    total: int

    @property
    def headings(self) -> list[tuple[str, bool]]:
        return list(zip(self.columns, self.numeric, strict=True))

    @property
    def lines(self) -> list[tuple[Row, list[tuple[str, bool]]]]:
        return [(row, list(zip(row.cells, self.numeric, strict=True))) for row in self.rows]

    @property
    def goes_deeper(self) -> bool:
        return any(row.path for row in self.rows)


@dataclass
class Part:
    title: str
    path: str
    help: str = ""
    facts: list[Fact] = field(default_factory=list)
    table: Table | None = None
    parts: list["Part"] = field(default_factory=list)


@dataclass(frozen=True)
class Outliner:
    """`given` marks an input: it keeps its digits, and shows the defaults of what it leaves out."""

    most_rows: int
    given: bool = False
    sources: dict[str, str] = field(default_factory=dict)
    """By path, where a value came from."""
    most_unfolded: int = 0
    """The rows of a list this short also get a part for what their cells leave out."""
    with_defaults: bool = True

    @property
    def digits(self) -> int:
        return values.IN_FULL if self.given else values.ROUNDED

    def part(self, value: Any, schema: Schema, path: str = "", start: int = 0) -> Part:
        schema = schema.fitting(value)
        part = Part(schema.label, path, " ".join(filter(None, [schema.help, self._source(path)])))
        if isinstance(value, list):
            self._add_table(part, value, schema, start)
        elif isinstance(value, dict):
            self._add_fields(part, value, schema)
        else:
            part.facts.append(self._fact(value, schema, path))
        return part

    def _source(self, path: str) -> str:
        return _("from %(source)s") % {"source": self.sources[path]} if path in self.sources else ""

    def _fact(self, value: Any, schema: Schema, path: str) -> Fact:
        note = " · ".join(filter(None, [values.aside(value, schema), self._source(path)]))
        return Fact(schema.label, values.with_unit(value, schema, self.digits), note, schema.help)

    def _add_fields(self, part: Part, value: dict[str, Any], schema: Schema) -> None:
        for name in dict.fromkeys([*schema.names, *value]):
            inner, path = schema.field(name), child_of(part.path, name)
            found = value.get(name, inner.get("default") if self.given and self.with_defaults else None)
            if _is_empty(found):
                continue
            default = "" if name in value else _("unverified default") if inner.get("x-unverified") else _("default")
            if values.is_plain(found):
                part.facts.append(self._fact(found, inner, path))
                part.facts[-1].note = default or part.facts[-1].note
            elif (child := self.part(found, inner, path)).facts or child.table or child.parts:
                child.title += f" ({default})" if default else ""
                part.parts.append(child)

    def _add_table(self, part: Part, items: list[Any], schema: Schema, start: int) -> None:
        shown = list(enumerate(items[start : start + self.most_rows], start))
        cells = [_cells(item, schema.item(index).fitting(item), schema) for index, item in shown]
        columns = _columns(cells, schema)
        rows = []
        for (index, item), row in zip(shown, cells, strict=True):
            texts = [values.bare(*row[name], self.digits) if name in row else values.EMPTY for name in columns]
            deeper = {name: value for name, (value, _inner) in row.items() if not values.is_plain(value)}
            rows.append(Row(texts or [str(index + 1)], f"{part.path}[{index}]" if deeper else ""))
            if deeper and isinstance(item, dict) and len(items) <= self.most_unfolded:
                part.parts += self._unfolded(deeper, schema.item(index).fitting(item), rows[-1])
        numeric = [any(values.is_number(row[name][0]) for row in cells if name in row) for name in columns]
        part.table = Table(list(map(_heading, columns.values())) or ["#"], numeric or [True], rows, len(items))

    def _unfolded(self, deeper: dict[str, Any], schema: Schema, row: Row) -> list[Part]:
        parts = [self.part(value, schema.field(name), child_of(row.path, name)) for name, value in deeper.items()]
        for part in parts:
            part.title = f"{row.cells[0]}: {part.title}"
        return parts


Cells = dict[str, tuple[Any, Schema]]


def _is_empty(value: Any) -> bool:
    return value is None or value in ([], {}, "")


def _cells(item: Any, schema: Schema, of_list: Schema) -> Cells:
    if isinstance(item, dict) and not values.is_plain(item):
        names = [name for name in dict.fromkeys([*schema.names, *item]) if not _is_empty(item.get(name))]
        return {name: (item[name], schema.field(name)) for name in names}
    if isinstance(item, list) and values.is_plain(item):
        return {str(k): (part, _titled(schema.item(k), str(k + 1))) for k, part in enumerate(item)}
    return {"": (item, _titled(schema, of_list.label))}


def _titled(schema: Schema, title: str) -> Schema:
    return Schema({"title": title} | schema.keywords, schema.root, schema.name)


def _columns(cells: list[Cells], of_list: Schema) -> dict[str, Schema]:
    """Those with a plain value in some row: first what names the row, and then in the order of the schema."""
    found = {name: schema for row in cells for name, (value, schema) in row.items() if values.is_plain(value)}
    order = [of_list.get("x-key"), "code", "name", *of_list.item().names, *found]
    return {name: found[name] for name in order if name in found}


def _heading(schema: Schema) -> str:
    needs_unit = schema.unit and not schema.label.endswith(f" {schema.unit}")
    return f"{schema.label} ({schema.unit})" if needs_unit else schema.label
