from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from decimal import Decimal, InvalidOperation
from functools import cache, partial
from typing import Any

from django.core.management import CommandParser

from assaying.labfiles import LabFile, LabLot
from assaying.management.base import LabFileCommand, name_of, remarks_on, warnings_of
from assaying.rules.grading import Grade, Grader
from assaying.rules.prices import price_terms
from ncdex_delivery.contracts.files import read_schedule
from ncdex_delivery.contracts.management.base import assumed
from ncdex_delivery.contracts.rules.parameters import NumberParameter, Parameter
from ncdex_delivery.contracts.selectors import schedule_of
from ncdex_delivery.db.bulk import batches
from ncdex_delivery.figures import ZERO
from ncdex_delivery.management import base
from ncdex_delivery.tables import ReadOptions

MOST_EXPLAINED = 50
LOTS_AT_ONCE = 500


class Command(LabFileCommand):
    help = "Grade the lots in a lab file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file")
        super().add_arguments(parser)
        parser.add_argument("--schedule", metavar="FILE", help="the contract's discount rates")
        parser.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help="a reading that the file lacks, as trash=3.2",
        )
        base.add_reading_arguments(parser)

    def handle(self, **options: Any) -> None:
        self.load(options)
        schedule = schedule_of(self.contract, self.spec)
        spec = self.spec
        notes = []
        warnings = []
        if name := options["schedule"]:
            schedule, records = read_schedule(
                base.read_file(name), name, spec, self.taught("discount-schedule", ReadOptions())
            )
            notes = [f"{name}: {line}" for line in records.notes]
            warnings = [f"{name}: {line}" for line in records.warnings]
        supplied = base.pairs(options["set"], "--set")
        # Only JSON says which cell a reading came from.
        file = self.read(options["file"], supplied, traced=options["format"] == "json")
        self.warn([*warnings, *warnings_of(file, options["file"])])
        file.notes.extend(notes)
        file.warnings.extend(warnings)
        grader = Grader(spec, self.contract.month, self.on, schedule)

        def data() -> dict[str, Any]:
            lots = (
                {
                    "sample": name_of(lot),
                    "rows": lot.rows,
                    **grade.as_json(),
                    "warnings": lot.warnings,
                }
                for lot, grade in _graded(file, grader)
            )
            return {
                "lots": lots,
                "columns": asdict(file.survey)["columns"],
                "notes": file.notes,
                "warnings": file.warnings,
            }

        headings = (
            "sample",
            "outcome",
            "discount_pct",
            "credited_kg",
            *spec.by_name,
            "rows",
            "failed",
            "missing",
            *(["rupee_adjustments"] if spec.adjusts_in_rupees else []),
        )
        self.report(data, headings, _rows(file, grader), self._remarks(file, grader))

    def _remarks(self, file: LabFile, grader: Grader) -> Iterator[str]:
        explained = len(file.lots) <= MOST_EXPLAINED and self.options["format"] != "csv"
        for lot, grade in _graded(file, grader) if explained else ():
            for f in grade.findings:
                if f.band != "par" or f.weight_loss_pct:
                    reading = f"{f.reading} {f.unit}".strip() if f.reading else "none"
                    yield f"{name_of(lot)}: {f.parameter} {reading} ({f.limit}). {f.effect}."
        yield from remarks_on(file)
        if self.options["format"] != "csv":
            grades = (grade for _, grade in _graded(file, grader))
            kinds = {(g.outcome, g.net_kg is None, len(g.checks), *_priced(g)): g for g in grades}
            yield from assumed(text for grade in kinds.values() for text in grade.assumed())


def _graded(file: LabFile, grader: Grader) -> Iterator[tuple[LabLot, Grade]]:
    """One at a time, as grading is quick and a large file's grades would fill the memory."""
    for lot in file.lots:
        yield lot, grader.grade(lot.readings, lot.net_kg, lot.gate_facts)


def _priced(grade: Grade) -> list[str]:
    """Each band may have an assumption of its own."""
    return [f.effect for f in grade.checks if f.band != "par"] if grade.spec.format > 1 else []


def _in_rupees(grade: Grade) -> str:
    return "; ".join(price_terms(ZERO, grade.rupee_adjustments))


def _rows(file: LabFile, grader: Grader) -> Iterator[tuple[object, ...]]:
    """Made by the column, for some lots at a time, which is much quicker than by the row."""
    spec = grader.spec
    cells = [cache(partial(_reading_cell, parameter)) for parameter in spec.parameters]
    for lots in batches(file.lots, LOTS_AT_ONCE):
        grades = [grader.grade(lot.readings, lot.net_kg, lot.gate_facts) for lot in lots]
        yield from zip(
            map(name_of, lots),
            [g.outcome for g in grades],
            [g.discount_pct for g in grades],
            [g.credited_kg for g in grades],
            *(map(cell, [g.checks[at].reading for g in grades]) for at, cell in enumerate(cells)),
            [lot.rows for lot in lots],
            [" ".join(g.failed) for g in grades],
            [" ".join(g.missing) for g in grades],
            *([map(_in_rupees, grades)] if spec.adjusts_in_rupees else []),
            strict=True,
        )


def _reading_cell(parameter: Parameter, shown: str | None) -> Decimal | str | None:
    """A plain number as a number, so that a spreadsheet can add it. A bound stays text."""
    if shown and isinstance(parameter, NumberParameter):
        with suppress(InvalidOperation):
            return Decimal(shown)
    return shown
