"""An input or output as labelled facts and tables, from its schema alone."""

from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessments.common.documents import child_of
from assessments.reports import values
from assessments.reports.schemas import JsonObject, Schema


@dataclass
class Fact:
    """One labelled value, in words."""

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
    """Some rows of a list that has `total` of them. `numeric` says for each column whether it holds numbers."""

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
    """An object or a list, with the parts that are nested in it."""

    title: str
    path: str
    help: str = ""
    facts: list[Fact] = field(default_factory=list)
    table: Table | None = None
    parts: list["Part"] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not (self.facts or self.table or self.parts)


class _Cell(NamedTuple):
    value: object
    schema: Schema


_Cells = dict[str, _Cell]


@dataclass(frozen=True)
class Outliner:
    """Turns a value into a `Part`, whose tables have at most `most_rows` rows."""

    most_rows: int
    given: bool = False
    """It is an input, which keeps its digits and shows the defaults of what it leaves out."""
    sources: dict[str, str] = field(default_factory=dict)
    """By path, where a value came from."""
    most_unfolded: int = 0
    """The rows of a list this short also get a part for what their cells leave out."""
    with_defaults: bool = True

    @property
    def digits(self) -> int:
        if self.given:
            return values.IN_FULL
        return values.ROUNDED

    def part(self, value: object, schema: Schema, path: str = "", start: int = 0) -> Part:
        """Outline the value that stands at `path`. A list is shown from the row with index `start`."""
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
        if path not in self.sources:
            return ""
        return _("from %(source)s") % {"source": self.sources[path]}

    def _fact(self, value: object, schema: Schema, path: str) -> Fact:
        note = " · ".join(filter(None, [values.aside(value, schema), self._source(path)]))
        return Fact(schema.label, values.with_unit(value, schema, self.digits), note, schema.help)

    def _add_fields(self, part: Part, fields: JsonObject, schema: Schema) -> None:
        for name in dict.fromkeys([*schema.names, *fields]):
            declared = schema.field(name)
            if name in fields:
                self._add_field(part, name, fields[name], declared)
            elif self.given and self.with_defaults:
                self._add_field(part, name, declared.get("default"), declared, _default_note(declared))

    def _add_field(self, part: Part, name: str, value: object, schema: Schema, note: str = "") -> None:
        if values.is_empty(value):
            return
        path = child_of(part.path, name)
        if values.is_plain(value):
            fact = self._fact(value, schema, path)
            fact.note = note or fact.note
            part.facts.append(fact)
            return
        child = self.part(value, schema, path)
        if note:
            child.title += f" ({note})"
        if not child.is_empty:
            part.parts.append(child)

    def _add_table(self, part: Part, items: list[object], schema: Schema, start: int) -> None:
        shown = dict(enumerate(items[start : start + self.most_rows], start))
        cells = {index: _cells(item, schema.item(index).fitting(item), schema) for index, item in shown.items()}
        columns = _columns(list(cells.values()), schema)
        rows = []
        for index, item in shown.items():
            texts = [self._cell_text(cells[index].get(name)) for name in columns]
            row = Row(texts or [str(index + 1)])
            rows.append(row)
            nested = {name: cell for name, cell in cells[index].items() if not values.is_plain(cell.value)}
            if nested:
                row.path = f"{part.path}[{index}]"
            if isinstance(item, dict) and len(items) <= self.most_unfolded:
                part.parts += self._unfolded(nested, row)
        headings = [_heading(column) for column in columns.values()]
        numeric = [any(values.is_number(row[name].value) for row in cells.values() if name in row) for name in columns]
        # Rows that have no plain value at all are numbered.
        part.table = Table(headings or ["#"], numeric or [True], rows, len(items))

    def _cell_text(self, cell: _Cell | None) -> str:
        if cell is None:
            return values.EMPTY
        return values.bare(cell.value, cell.schema, self.digits)

    def _unfolded(self, nested: _Cells, row: Row) -> list[Part]:
        parts = [self.part(cell.value, cell.schema, child_of(row.path, name)) for name, cell in nested.items()]
        for part in parts:
            part.title = f"{row.cells[0]}: {part.title}"
        return parts


def _default_note(schema: Schema) -> str:
    if schema.get("x-unverified"):
        return _("unverified default")
    return _("default")


def _cells(item: object, schema: Schema, of_list: Schema) -> _Cells:
    """Spread a list's item over columns: an object by field, a short list by position, and anything else in one."""
    if isinstance(item, dict) and not values.is_plain(item):
        names = [name for name in dict.fromkeys([*schema.names, *item]) if not values.is_empty(item.get(name))]
        return {name: _Cell(item[name], schema.field(name)) for name in names}
    if isinstance(item, list) and values.is_plain(item):
        return {str(at): _Cell(part, _with_title(schema.item(at), str(at + 1))) for at, part in enumerate(item)}
    return {"": _Cell(item, _with_title(schema, of_list.label))}


def _with_title(schema: Schema, title: str) -> Schema:
    """Give a title to a place that has none of its own."""
    return Schema({"title": title} | schema.keywords, schema.root, schema.name)


def _columns(rows: list[_Cells], of_list: Schema) -> dict[str, Schema]:
    """Return the columns with a plain value in some row: first what names the row, then in the schema's order."""
    found = {name: cell.schema for row in rows for name, cell in row.items() if values.is_plain(cell.value)}
    order = [of_list.get("x-key"), "code", "name", *of_list.item().names, *found]
    return {name: found[name] for name in order if name in found}


def _heading(schema: Schema) -> str:
    if schema.unit and not schema.label.endswith(f" {schema.unit}"):
        return f"{schema.label} ({schema.unit})"
    return schema.label
