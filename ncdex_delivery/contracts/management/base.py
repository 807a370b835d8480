"""Commands that work on files alone. They need no set-up and write nothing."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, BinaryIO

from django.core.management import CommandParser
from django.db import DatabaseError

from ncdex_delivery import clock
from ncdex_delivery.contracts.checking import check_specification
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.calendar import ContractDates, TradingDays, contract_dates
from ncdex_delivery.contracts.rules.rulebook import Rulebook
from ncdex_delivery.contracts.rules.specification import Specification, source_from
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.imports.models import Heading
from ncdex_delivery.installation import database_exists, require_installation
from ncdex_delivery.management import base
from ncdex_delivery.months import parse_month
from ncdex_delivery.tables import ReadOptions, write_csv, write_xlsx

Rows = Iterable[Sequence[object]]
_as_json = json.JSONEncoder(ensure_ascii=False).encode


def read_specification(name: str) -> Specification:
    return check_specification(source_from(base.read_file(name), name), name)


class ContractCommand(base.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--commodity", help="its code; needed unless --spec is given")
        parser.add_argument(
            "--spec", metavar="FILE", help="a specification file to use, in place of the rulebook"
        )
        parser.add_argument("--contract", required=True, metavar="YYYY-MM")
        parser.add_argument(
            "--on",
            type=date.fromisoformat,
            metavar="YYYY-MM-DD",
            help="the date that chooses the version; today by default",
        )
        parser.add_argument("--format", default="table", choices=["table", "json", "csv", "xlsx"])
        parser.add_argument("--output", type=Path, metavar="FILE", help="write here; xlsx needs it")

    def load(self, options: dict[str, Any]) -> None:
        """From --spec, or the installation's rulebook where there is one, or the shipped one."""
        self.options = options
        self.on = options["on"] or clock.today()
        if options["format"] == "xlsx" and not options["output"]:
            raise InputError("--format xlsx needs --output FILE")
        commodity = (options["commodity"] or "").strip().upper()
        month = parse_month(options["contract"], "--contract")
        if not (commodity or options.get("spec")):
            raise InputError("give --commodity CODE or --spec FILE")
        self.installed = not options.get("spec") and _is_installed()
        if self.installed:
            require_installation()
            rules = Rules()
            self.days = rules.days
            self.contract = rules.peek(commodity, month)
            self.spec = rules.version(self.contract, self.on).spec.for_month(month)
            return
        if name := options.get("spec"):
            spec = read_specification(name)
            if commodity not in ("", spec.commodity):
                raise InputError(f"{name} is for {spec.commodity}, not {commodity}", "--commodity")
            rulebook = Rulebook([spec])
            commodity = spec.commodity
        else:
            rulebook = Rulebook.shipped()
        self.days = TradingDays()
        self.contract = Contract(commodity=commodity, month=month)
        self.spec = rulebook.specification(commodity, month, self.on)

    def taught(self, kind: str, options: ReadOptions) -> ReadOptions:
        """With the headings that the installation's officers have added."""
        added: dict[str, Any] = Heading.taught(kind, self.spec.commodity) if self.installed else {}
        return replace(options, **added)

    def warn(self, warnings: Sequence[str]) -> None:
        """A table and a CSV file's remarks carry them. Other output is not read by eye."""
        if warnings and self.options["strict"]:
            raise InputError(Problem(_printable(warning)) for warning in warnings)
        form = self.options["format"]
        if form == "json" or (self.options["output"] and form != "csv"):
            for warning in warnings:
                self.stderr.write(f"Warning: {_printable(warning)}", style_func=str)

    def dates(self) -> ContractDates:
        return contract_dates(
            self.spec, self.contract.month, self.days, self.contract.expiry_override
        )

    def report(
        self, data: Any, headings: Sequence[str], rows: Rows, remarks: Iterable[str] = ()
    ) -> None:
        """`data` makes the JSON, and is called only for that; the rest makes the other formats."""
        form = self.options["format"]
        output = self.options["output"]
        spec = self.spec
        title = f"{self.contract}, specification version {spec.version}, on {self.on}"
        if form == "xlsx":
            with _whole_or_empty(output) as file:
                write_xlsx(
                    file,
                    [("Result", headings, rows), ("Notes", [title], ([line] for line in remarks))],
                )
            return
        pieces: Iterable[str]
        if form == "json":
            about = {
                "commodity": spec.commodity,
                "contract": self.contract.month,
                "specification_version": spec.version,
            }
            pieces = _json_pieces(about | data())
        elif form == "csv":
            text = b"".join(write_csv(headings, rows)).decode("utf-8" if output else "utf-8-sig")
            pieces = [text]
            for line in remarks:
                self.stderr.write(line, style_func=str)
        else:
            lines = [title, "", *_aligned(headings, rows), "", *map(_printable, remarks)]
            pieces = ["\n".join(lines).rstrip() + "\n"]
        if output:
            with _whole_or_empty(output) as file:
                file.writelines(piece.encode() for piece in pieces)
        else:
            for piece in pieces:
                self.stdout.write(piece, ending="")


def _json_pieces(data: dict[str, Any]) -> Iterator[str]:
    """A value that is an iterator is written as a list, an item at a time, to spare memory."""
    yield "{"
    for place, (key, value) in enumerate(data.items()):
        yield f"{', ' if place else ''}{_as_json(key)}: "
        if isinstance(value, Iterator):
            yield "["
            for index, item in enumerate(value):
                yield f"{', ' if index else ''}{_as_json(item)}"
            yield "]"
        else:
            yield _as_json(value)
    yield "}\n"


@contextmanager
def _whole_or_empty(path: Path) -> Iterator[BinaryIO]:
    """Half a result could pass for the whole."""
    file = path.open("wb")
    try:
        with file:
            yield file
    except BaseException:
        with suppress(OSError):
            os.truncate(path, 0)
        raise


def _is_installed() -> bool:
    try:
        return database_exists()
    except DatabaseError as error:
        raise InputError(f"the installation's rulebook cannot be read: {error}") from None


def _printable(value: object) -> str:
    """A file's text must not be able to steer the terminal."""
    text = "" if value is None else str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in text)


def _aligned(headings: Sequence[str], rows: Rows) -> list[str]:
    cells = [[_printable(value) for value in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def assumed(texts: Iterable[str]) -> list[str]:
    return [f"Assumed: {text}" for text in dict.fromkeys(texts)]
