"""A table that has been found in a file, and everything there is to say about reading it."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as default
from itertools import compress, filterfalse, islice
from typing import NamedTuple, TypeVar

from ncdex_delivery.errors import Problem
from ncdex_delivery.tables.grid import Cell, Row, Sheet
from ncdex_delivery.tables.reading import (
    MOST_PROBLEMS,
    PROGRESS_EVERY,
    CellError,
    ColumnUse,
    Progress,
    ReadOptions,
    Survey,
    TableError,
    listed,
)
from ncdex_delivery.tables.vocabulary import Field, Vocabulary

Value = TypeVar("Value")


@dataclass
class Column:
    """`at` holds, for each of `cells`, the index of its row in the sheet.

    `indexes` does the same for their columns, where they are not all at `index`.
    """

    key: str
    heading: str
    index: int
    field: Field | None = None
    unit: str = ""
    note: str = ""
    printed_under: str = ""  # the heading above the cells, where `heading` stands beside them
    at: list[int] = default(default_factory=list)
    cells: list[Cell] = default(default_factory=list)
    examples: list[str] = default(default_factory=list)
    indexes: list[int] = default(default_factory=list)
    served: bool = False  # it has no field, but what it holds went into other columns

    def places(self) -> list[int]:
        return self.indexes or [self.index] * len(self.cells)

    def take(self, places: Sequence[tuple[int, int, Cell]]) -> None:
        """Set the cells, each with its row and its column."""
        self.at = [at for at, _, _ in places]
        self.indexes = [index for _, index, _ in places]
        self.cells = [cell for _, _, cell in places]
        self.examples = examples(self.cells)

    def entries(self) -> list[tuple[int, int, Cell]]:
        return list(zip(self.at, self.places(), self.cells, strict=True))


class Summary(NamedTuple):
    """A row of statistics, and how many of the table's rows stand above it."""

    at: int
    statistic: str
    rows_above: int


@dataclass
class Table:
    file: str
    sheet: Sheet
    sheets: list[str]
    vocabulary: Vocabulary
    options: ReadOptions
    heading_at: int = 0
    columns: list[Column] = default(default_factory=list)
    at: list[int] = default(default_factory=list)
    summaries: list[Summary] = default(default_factory=list)
    aside: list[int] = default(default_factory=list)  # rows that are about the table
    particulars: list[Row] = default(default_factory=list)  # labels and values from small tables
    mapped: set[str] = default(default_factory=set)
    notes: list[str] = default(default_factory=list)
    warnings: list[str] = default(default_factory=list)
    _problems: list[tuple[int, Problem]] = default(default_factory=list)
    _faults: int = 0

    @property
    def used(self) -> dict[str, Column]:
        return {column.field.name: column for column in self.columns if column.field}

    @property
    def margin(self) -> list[Row]:
        sheet = self.sheet
        shown = (sheet.rows[at] for at in sorted(self.aside) if at not in sheet.hidden_rows)
        return [*shown, *self.particulars]

    @property
    def listing(self) -> bool:
        """Whether its rows name what they give, as a certificate's do."""
        return any(column.field and column.field.role == "names" for column in self.columns)

    def keep(self, kept: Sequence[bool]) -> None:
        """Go on with only these rows."""
        self.at = list(compress(self.at, kept))
        self.summaries = []
        for column in self.columns:
            column.at = list(compress(column.at, kept))
            column.cells = list(compress(column.cells, kept))
            column.indexes = list(compress(column.indexes, kept))

    def pass_over(self, kept: Sequence[bool], names: Sequence[Cell], why: str) -> None:
        """Keep these rows, and note the others by their names."""
        if left := [name for name, ours in zip(names, kept, strict=True) if not ours]:
            rows = f"{len(left):,} row{'s' * (len(left) > 1)}"
            self.notes.append(f"Passed over {rows}, {why}: {listed(dict.fromkeys(left), 20)}.")
            self.keep(kept)

    def only(self, kept: Sequence[bool]) -> "Table":
        """Some rows as a table of their own, with nothing said about them yet."""
        part = Table(
            self.file, self.sheet, self.sheets, self.vocabulary, self.options, self.heading_at
        )
        part.at = self.at
        part.columns = [replace(column) for column in self.columns]
        part.keep(kept)
        return part

    def forgive(self, rows: Collection[int]) -> list[Problem]:
        """Drop the faults of rows that turn out not to be needed, and give them back."""
        forgiven = [problem for at, problem in self._problems if at in rows]
        self._problems = [entry for entry in self._problems if entry[0] not in rows]
        self._faults -= len(forgiven)
        return forgiven

    def forget_cells(self) -> None:
        """Once they are parsed, so that a large file is not held twice. Places are still known."""
        rows = self.sheet.rows
        for at in self.at:
            rows[at] = ()
        for column in self.columns:
            column.cells = []

    def traces(self, column: Column) -> list[str]:
        heading = column.printed_under or column.heading
        if not column.indexes:
            return self.sheet.traces(column.at, column.index, heading)
        return [self.sheet.traces([at], index, heading)[0] for at, index, _ in column.entries()]

    @property
    def faulty(self) -> bool:
        return bool(self._faults)

    def problem(self, message: str, at: int | None = None, column: str = "") -> None:
        file = self.file
        row = None
        if len(self.sheets) > 1:
            file += f", sheet {self.sheet.name}"
        if at is not None:
            row = self.sheet.numbers[at]
            file += f", page {self.sheet.pages[at]}" if self.sheet.pages else ""
        self._faults += 1
        self._problems.append((-1 if at is None else at, Problem(message, column, row, file)))
        if len(self._problems) > 20 * MOST_PROBLEMS:
            self._keep_first_problems()

    def adopt(self, part: "Table") -> None:
        """Take over what there is to say about a table that is read as part of this one."""
        self.notes += part.notes
        self.warnings += part.warnings
        self._problems += part._problems
        self._faults += part._faults

    def _keep_first_problems(self) -> None:
        self._problems = sorted(self._problems, key=lambda entry: entry[0])[:MOST_PROBLEMS]

    def remark(self, column: Column, note: str) -> None:
        column.note = "; ".join(filter(None, [column.note, note]))
        self.notes.append(f"{column.heading}: {note}.")

    def places(self, rows: Iterable[int]) -> str:
        return listed(map(self.sheet.place, rows))

    def read(
        self,
        column: Column,
        parse: Callable[[Cell], Value | None],
        known: Mapping[Cell, Value] | None = None,
    ) -> list[Value | None]:
        """Every cell of a column. Texts repeat, so each is parsed once, unless it is `known`."""
        values: dict[Cell, Value | None] = dict(known or {})
        faults: dict[Cell, str] = {}
        for cell in filterfalse(values.__contains__, column.cells):
            try:
                values[cell] = value = parse(cell)
            except CellError as fault:
                values[cell] = None
                faults[cell] = str(fault)
                continue
            if value is None and column.field and column.field.required:
                faults[cell] = f"{column.field.label} is blank"
        if faults:
            for at, cell in zip(column.at, column.cells, strict=True):
                if cell in faults:
                    self.problem(faults[cell], at, column.heading)
        return list(map(values.__getitem__, column.cells))

    def survey(self) -> Survey:
        columns = [
            ColumnUse(c.key, c.heading, c.field.name if c.field else "", c.note, c.examples)
            for c in self.columns
        ]
        return Survey(columns, self.sheets, self.sheet.name, self.sheet.layout, sorted(self.mapped))

    def check(self) -> None:
        """Raise whatever has been found wrong so far, in the file's order."""
        if not self._faults:
            return
        self._keep_first_problems()
        problems = [problem for _, problem in self._problems]
        if more := self._faults - len(problems):
            problems.append(Problem(f"and {more:,} more problems", file=self.file))
        raise TableError(problems, self.survey())

    def note_ignored(self) -> None:
        if ignored := [c.heading for c in self.columns if c.examples and not (c.field or c.served)]:
            self.notes.insert(0, f"Ignored: {listed(ignored, 40)}.")


def examples(cells: Iterable[Cell]) -> list[str]:
    return [str(cell)[:60] for cell in islice(filter(None, cells), 3)]


def reporting(items: Iterable[Value], total: int, progress: Progress | None) -> Iterator[Value]:
    """The second half of the work; loading the file is the first."""
    for done, item in enumerate(items):
        if progress and not done % PROGRESS_EVERY:
            progress((total + done) // 2, total)
        yield item
    if progress:
        progress(total, total)
