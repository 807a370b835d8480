"""A file of what a stock audit found."""

from collections.abc import Sequence

from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.imports.importers import Preview, RecordImporter
from ncdex_delivery.imports.models import Import
from ncdex_delivery.tables import Field, blank_template
from warehouses.forms.audits import CountFileForm
from warehouses.models import Lot
from warehouses.services import audits


class StockCounts(RecordImporter):
    title = "Import a stock count"
    roles = (OFFICER,)
    form_class = CountFileForm
    saved_route = "audits"
    intro = (
        "A row for each lot counted, with 0 packages for one that is missing. A row with no "
        "figures is passed over, and a lot that is not in the file keeps what was entered before."
    )

    def fields(self) -> Sequence[Field]:
        counted = (
            "packages",
            "bags",
            "bales",
            "no of bags",
            "no of bales",
            "bags found",
            "bales found",
        )
        return [
            Field("lot", "Lot", "text", ("lot no", "lot number"), required=True),
            Field("packages", "Packages found", "integer", counted),
            Field("net_kg", "Net weight found", "weight", ("net weight", "net", "weight")),
            Field("remarks", "Remarks", "text"),
        ]

    def template(self) -> bytes:
        running = self.answers.get("audit")
        lines = audits.lines_of(running) if running else []
        return blank_template(self.fields(), first_column=[str(line.lot) for line in lines])

    def preview(self) -> Preview:
        self.counts: list[audits.Found] = []
        rows = []
        problems = []
        for row, values in self.records.rows:
            found = audits.Found(
                Lot.pk_of(values["lot"]),
                values["packages"],
                values["net_kg"],
                values["remarks"] or "",
            )
            if not found.lot:
                problems.append(Problem(f"'{values['lot']}' is not a lot's number.", "lot", row))
            elif found.packages is not None or found.net_kg is not None:
                self.counts.append(found)
                rows.append(row)
        if not (self.counts or problems):
            problems.append(Problem("No row gives the packages found."))
        warnings = []
        try:
            lines = audits.plan_counts(self.answers["audit"], self.counts)
            warnings = [
                f"Lot {line.lot} differs from the books." for line in lines if audits.differs(line)
            ]
        except InputError as error:
            problems += [
                Problem(p.message, p.column, rows[(p.row or 1) - 1]) for p in error.problems
            ]
        return self.as_read(problems, warnings)

    def save(self, job: Import) -> str:
        stock_audit = audits.record_counts(self.user, self.answers["audit"], self.counts)
        return f"{len(self.counts):,} lots are entered in audit {stock_audit}."
