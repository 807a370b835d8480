"""What the user can tell a reader, and what the reader tells back about the file."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field

from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.tables.grid import STRUCK

Progress = Callable[[int, int], None]
PROGRESS_EVERY = 5000  # rows
MOST_NAMED = 8
MOST_PROBLEMS = 100
UNEXPLAINED = "its figures are not read"


@dataclass(frozen=True)
class ReadOptions:
    """`mapping` goes from a column's key or heading to a field's name, or to "" to ignore it.

    An option that matches nothing is an error, unless `optional` names it or its mapping's key.
    `remembered` names the keys that were chosen for an earlier file, and not for this one.
    `headings` adds to the known ones, and `symbols` to the known names of commodities.
    """

    sheet: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)
    decimal: str = ""
    encoding: str = ""
    optional: Collection[str] = ()
    remembered: Collection[str] = ()
    headings: Mapping[str, str] = field(default_factory=dict)
    symbols: Mapping[str, str] = field(default_factory=dict)


AS_FOUND = ReadOptions()


@dataclass(frozen=True)
class ColumnUse:
    """How one column was read. `field` is "" for a column that was ignored."""

    key: str
    heading: str
    field: str
    note: str
    examples: list[str]


@dataclass(frozen=True)
class Survey:
    columns: list[ColumnUse]
    sheets: list[str]
    sheet: str
    layout: str
    mapped: list[str] = field(default_factory=list)  # the mapping's keys that matched


class TableError(InputError):
    """Faults in a file whose sheets or columns are known, so that other choices can be offered."""

    def __init__(
        self, problems: str | Problem | Iterable[Problem], survey: Survey | None = None
    ) -> None:
        super().__init__(problems)
        self.survey = survey


class NoTextError(InputError):
    """A scan or a photo: it can be kept, but its figures have to be typed."""


class CellError(ValueError):
    """Why a cell cannot be read. Whoever catches it knows where the cell is."""


def listed(items: Iterable[object], most: int = MOST_NAMED) -> str:
    names = [str(item) for item in items]
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def quoted(cell: object) -> str:
    text = " ".join(str(cell)[:200].replace(STRUCK, "").split())
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
