"""A list page names a queryset, a filter set and a table. Every list can be exported."""

import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, ClassVar

import django_tables2 as tables
from django.db import models
from django.http import FileResponse, HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django_filters import FilterSet

from ncdex_delivery.figures import grouped
from ncdex_delivery.languages.catalogue import translate
from ncdex_delivery.tables import write_csv, write_xlsx
from ncdex_delivery.web.filters import badge, grade, plain
from ncdex_delivery.web.pages import XLSX, Link, Page
from ncdex_delivery.web.sorting import in_order, sort_keys

EXPORTS = ("csv", "xlsx")
PAGE_ROWS = 50
PILE_ROWS = 10
MOST_COUNTED = 1000  # of a queue, so that a long one does not slow its page
FIGURES = {"cell": {"class": "figure"}}
CODE = {"cell": {"class": "code"}}


def code(name: str, accessor: str | None = None, **options: Any) -> tables.Column:
    return tables.Column(name, accessor, attrs=CODE, **options)


def yes_no(name: str) -> tables.Column:
    return tables.BooleanColumn(verbose_name=name, yesno="Yes,No")


class Table(tables.Table):
    class Meta:
        orderable = False

    def values_of(self, row: Any) -> list[object]:
        """For export: figures and dates as they are, not as they are shown."""
        return [_exported(column, row) for column in self.columns]


class Figure(tables.Column):
    def __init__(self, verbose_name: str, places: int = 3, **options: Any) -> None:
        super().__init__(verbose_name, attrs=FIGURES, **options)
        self.places = places

    def render(self, value: Decimal) -> str:
        # Grams are shown only where there are some.
        return plain(value) if self.places == 3 else grouped(Decimal(value), self.places)


class Owed(Figure):
    """Rupees under a heading that says which way they go, so with no sign."""

    def __init__(self, verbose_name: str, **options: Any) -> None:
        super().__init__(verbose_name, 2, **options)

    def render(self, value: Decimal) -> str:
        return super().render(abs(value))


class Badge(tables.Column):
    def render(self, value: str, record: Any, bound_column: Any) -> str:
        word = bound_column.accessor.resolve(record)
        return badge(word, "" if value == word else value)


class Word(tables.Column):
    """One of our own words, and so in the reader's language."""

    def render(self, value: object) -> str:
        return translate(str(value))


class Grade(tables.Column):
    empty_values = ()

    def render(self, record: Any, bound_column: Any) -> str:
        return grade(bound_column.accessor.resolve(record) or "not_graded")


class Number(tables.Column):
    """The row's own number, leading to its page."""

    def __init__(self, verbose_name: str, linkify: bool = True, accessor: str = "pk") -> None:
        super().__init__(verbose_name, accessor=accessor, linkify=linkify, attrs=CODE)

    def render(self, record: Any) -> str:
        return str(record)


def _exported(column: Any, row: Any) -> object:
    if isinstance(column.column, Number):
        return column.column.render(row)
    value = column.accessor.resolve(row, quiet=True)
    return abs(value) if value and isinstance(column.column, Owed) else value


def exported(
    form: str, title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]
) -> HttpResponseBase:
    """Rows pass through one at a time, so memory stays flat however long the list is."""
    name = f"{slugify(title)}.{form}"
    rows = ([_cell(value) for value in row] for row in rows)
    if form == "csv":
        headers = {"Content-Disposition": content_disposition_header(True, name) or ""}
        return StreamingHttpResponse(
            write_csv(headings, rows), "text/csv; charset=utf-8", headers=headers
        )
    file: Any = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    write_xlsx(file, [(title, headings, rows)])
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=name, content_type=XLSX)


def _cell(value: object) -> object:
    if isinstance(value, list):
        return "; ".join(map(str, value))
    return str(value) if isinstance(value, models.Model) else value


def page_number(text: str) -> int:
    return max(1, int(text)) if text.isascii() and text.isdigit() and len(text) < 7 else 1


class Pile:
    """One of a page's queues: its total, and the page of its rows that `?name=` asks for."""

    def __init__(self, request: HttpRequest, name: str, rows: Any, size: int = PILE_ROWS) -> None:
        asked = page_number(request.GET.get(name, ""))
        most = max(MOST_COUNTED, asked * size)
        count = rows.order_by()[: most + 1].count()
        self.name = name
        self.total = count if count <= most else f"{most}+"
        last = max(1, math.ceil(count / size))
        number = min(asked, last)
        self.rows = list(rows[(number - 1) * size : number * size]) if count else []
        self.first = (number - 1) * size + 1
        self.last = min(number * size, count)

        def address(page: int) -> str:
            query = request.GET.copy()
            query[name] = str(page)
            return f"?{query.urlencode()}#{name}" if 1 <= page <= last else ""

        self.previous = address(number - 1)
        self.following = address(number + 1)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)


class ListPage(Page):
    template_name = "list.html"
    table_class: ClassVar[type[Table]]
    filter_class: ClassVar[type[FilterSet] | None] = None
    related: ClassVar[tuple[str, ...]] = ()
    prefetched: ClassVar[tuple[str, ...]] = ()
    deferred: ClassVar[tuple[str, ...]] = ()
    intro = ""
    empty = "Nothing here yet."

    def batches(self) -> list[Link]:
        """What can be done to the rows that are ticked."""
        return []

    def rows(self) -> Any:
        rows = self.visible().select_related(*self.related) if self.related else self.visible()
        return rows.prefetch_related(*self.prefetched).defer(*self.deferred).order_by("-pk")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        rows = self.rows()
        filters = None
        if self.filter_class:
            filters = self.filter_class(request.GET, rows, request=request)
            rows = filters.qs if filters.is_valid() else rows.none()
        table = self.table_class([])
        sort = request.GET.get("sort", "")
        sortable = {c.name: c for c in table.columns if sort_keys(rows, str(c.accessor))}
        if column := sortable.get(sort.removeprefix("-")):
            rows = in_order(rows, column, sort.startswith("-"))
        if request.GET.get("export") in EXPORTS:
            each = rows.iterator(1000) if isinstance(rows, models.QuerySet) else rows
            headings = [str(column.header) for column in table.columns]
            return exported(
                request.GET["export"], self.heading(), headings, map(table.values_of, each)
            )
        number = page_number(request.GET.get("page", ""))
        # One row more than a page tells whether another follows, without counting them all.
        shown = list(rows[(number - 1) * PAGE_ROWS : number * PAGE_ROWS + 1])
        context = self.get_context_data(
            table=self.table_class(shown[:PAGE_ROWS]),
            filters=filters,
            sortable=sortable,
            sort=sort,
            batches=self.batches(),
            filtered=number > 1 or bool(filters and filters.form.has_changed()),
            previous=number - 1,
            following=number + 1 if len(shown) > PAGE_ROWS else None,
        )
        return self.render_to_response(context)
