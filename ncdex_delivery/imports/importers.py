"""What one kind of import must do. Settings name the kinds, so that any floor can add one."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

from django.conf import settings
from django.http import Http404
from django.utils.module_loading import import_string

from ncdex_delivery.accounts.models import User
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.imports.models import Import
from ncdex_delivery.tables import Field, ReadOptions, Records, Survey, blank_template
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import Progress
from ncdex_delivery.tables.values.records import as_records, find_records, read_columns
from ncdex_delivery.web.forms import Form

MOST_SHOWN = 200


class FileRead(Protocol):
    @property
    def survey(self) -> Survey: ...
    @property
    def notes(self) -> list[str]: ...
    @property
    def warnings(self) -> list[str]: ...


@dataclass
class Preview:
    """What saving would do. `rows` may be only the first of `count`."""

    count: int
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    extra: dict[str, Any] = field(default_factory=dict)
    suggested: dict[str, Any] = field(default_factory=dict)  # answers to start the form with
    answered: list[str] | None = None  # the questions that every row answers, where that is known


class Importer(ABC):
    title: ClassVar[str]
    intro: ClassVar[str]
    roles: ClassVar[tuple[str, ...]]
    form_class: ClassVar[type[Form]] = Form
    takes_attachment: ClassVar[bool] = False
    preview_template: ClassVar[str] = ""
    saved_route: ClassVar[str]
    by_commodity: ClassVar[bool] = False  # whether its columns depend on the commodity
    attached = False  # whether an attachment came with the file being read
    do_not_call_in_templates = True  # pages read these off the class

    def __init__(self, user: User, answers: dict[str, Any], *, in_full: bool = True) -> None:
        """A blank template needs only some of the answers, and passes `in_full=False`."""
        user.require(*self.roles)
        form = self.form_class(user, None, answers)
        needed = form.errors.keys() if in_full else form.errors.keys() & {"commodity"}
        if needed:
            raise InputError(
                Problem(str(text), name) for name in needed for text in form.errors[name]
            )
        self.user = user
        self.answers = form.cleaned_data
        self.questions = list(form.fields)

    @classmethod
    def fields_for(cls, commodity: str) -> Sequence[Field]:
        """What its files can hold, for an officer who adds a heading."""
        return ()

    @classmethod
    def answered_by(cls, fields: Collection[str]) -> list[str]:
        """The questions that need no answer when the file has columns for these."""
        return []

    @property
    def layout(self) -> str:
        """Column choices are remembered separately for each of these."""
        return str(self.answers.get("commodity", ""))

    def typing_url(self, scan: Import) -> str:
        """Where a scan's figures are typed in, for a kind that takes attachments."""
        return ""

    @abstractmethod
    def targets(self) -> list[tuple[str, str]]:
        """The name and label of everything that a column can be read as."""

    @abstractmethod
    def template(self) -> bytes: ...

    @abstractmethod
    def read(
        self, data: bytes, name: str, options: ReadOptions, progress: Progress | None
    ) -> FileRead: ...

    def saving(self, job: Import) -> AbstractContextManager[None]:
        """Encloses the preview that may lead to `save`, and that save."""
        return nullcontext()

    @abstractmethod
    def preview(self) -> Preview: ...

    @abstractmethod
    def save(self, job: Import) -> str:
        """Runs in one transaction, and says what it did."""


class RecordImporter(Importer):
    """For files that are a plain list of records."""

    records: Records
    # What other programs' files have, to be checked or passed over. No template needs these.
    other_fields: ClassVar[Sequence[Field]] = ()

    @abstractmethod
    def fields(self) -> Sequence[Field]: ...

    @classmethod
    def fields_for(cls, commodity: str) -> Sequence[Field]:
        importer = cls.__new__(cls)  # with no user, since an officer imports only some kinds
        importer.answers = {"commodity": commodity}
        return [*importer.fields(), *cls.other_fields]

    def targets(self) -> list[tuple[str, str]]:
        return [
            (column.name, column.label)
            for column in (*self.fields(), *self.other_fields)
            if column.role != "aside"
        ]

    def template(self) -> bytes:
        return blank_template(self.fields())

    def parse(
        self, data: bytes, name: str, options: ReadOptions, progress: Progress | None
    ) -> Records:
        table = find_records(data, name, [*self.fields(), *self.other_fields], options, progress)
        if not table.faulty:
            self.select(table)
        return as_records(table, read_columns(table), progress)

    def select(self, table: Table) -> None:
        """Leave out the rows that the file says are of something else."""

    def read(
        self, data: bytes, name: str, options: ReadOptions, progress: Progress | None
    ) -> Records:
        self.records = self.parse(data, name, options, progress)
        return self.records

    def as_read(self, problems: list[Problem], warnings: Sequence[str] = ()) -> Preview:
        rows = self.records.rows
        fields = (*self.fields(), *self.other_fields)
        columns = [c for c in fields if any(row.values.get(c.name) is not None for row in rows)]
        shown = [[row.row, *(row.values[c.name] for c in columns)] for row in rows[:MOST_SHOWN]]
        return Preview(
            len(rows), ["Row", *(c.label for c in columns)], shown, problems, list(warnings)
        )


def at_row(row: int, problems: Sequence[Problem]) -> list[Problem]:
    return [Problem(problem.message, problem.column, row) for problem in problems]


def importer_class(kind: str) -> type[Importer]:
    if kind not in settings.IMPORTERS:
        raise Http404("No such kind of import.")
    found: type[Importer] = import_string(settings.IMPORTERS[kind])
    return found


def kinds_for(user: User) -> dict[str, type[Importer]]:
    classes = {kind: importer_class(kind) for kind in settings.IMPORTERS}
    return {kind: found for kind, found in classes.items() if user.role in found.roles}
