"""Files of deposits and of opening stock."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from assaying.forms import FACT
from ncdex_delivery.accounts.models import WAREHOUSE
from ncdex_delivery.contracts.rules.parameters import squashed
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.vocabulary import COMMODITY, keep_commodity
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.figures import ZERO, plain
from ncdex_delivery.imports.importers import Preview, at_row
from ncdex_delivery.imports.models import Import
from ncdex_delivery.tables import Field, Record
from ncdex_delivery.tables.layout.labels import heed_captions, owners
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import listed, quoted
from warehouses.forms.deposits import DepositFileForm
from warehouses.importers.clients import CLIENT_FIELDS, ClientFile
from warehouses.models import Deposit, Lot
from warehouses.services import deposits
from warehouses.services.deposits import Arrival, LotEntry
from warehouses.services.yard import slip_number

LOT_FIELDS = (
    Field(
        "packages",
        "Bags or bales",
        "integer",
        ("bags", "bales", "no of bags", "no of bales", "number of bags", "number of bales"),
        True,
    ),
    Field("stack", "Stack", "text", ("stack no", "stack number"), required=True),
    Field("marks", "Private marks", "text"),
    Field("contract", "Contract month", "month"),
    Field("market_price", "Market price", "money"),
    Field("remarks", "Remarks", "text"),
)


SUPPLIED_BY = {"stack": "stack", "packaging_kg": "package_tare_kg"}  # each field's question
_WAREHOUSE = Field(
    "warehouse", "Warehouse", "text", ("warehouse code", "warehouse name"), role="detail"
)
_OUTWARD = ("out", "outward", "outgoing", "dispatch", "despatch", "sale", "loading")
_MOVEMENT = Field(
    "movement",
    "In or out",
    "text",
    ("in/out", "inward/outward"),
    role="detail",
    tells=("in", "inward", "incoming", "purchase", "unloading", *_OUTWARD),
)
_CHARGES = Field(
    "charges",
    "it is the weighbridge's fee",
    "text",
    ("charges", "charge", "weighment charges", "fee"),
    role="aside",
)


def _movement_in(title: str) -> str:
    words = set(re.findall(r"[a-z]+", title.casefold())) - {"in", "out"}
    return next((word for word in _MOVEMENT.tells if word in words), "")


class Deposits(ClientFile):
    title = "Import deposits"
    roles = (WAREHOUSE,)
    form_class = DepositFileForm
    saved_route = "deposits"
    intro = "A row for each lot. Rows with the same slip number are one truck."
    own_fields: Sequence[Field] = (
        Field(
            "slip",
            "Weighbridge slip",
            "text",
            (
                "slip no",
                "slip number",
                "RST",
                "RST no",
                "ticket no",
                "ticket number",
                "weighment no",
                "weighment slip no",
            ),
            required=True,
        ),
        Field(
            "arrived_on",
            "Date",
            "date",
            ("deposit date", "date of deposit", "date and time"),
            True,
            fallbacks=("in date", "date in", "gross date", "gross date and time"),
        ),
        *CLIENT_FIELDS,
        Field(
            "vehicle",
            "Vehicle number",
            "text",
            ("vehicle no", "veh no", "truck", "truck no", "lorry no"),
            True,
        ),
        Field("gross_kg", "Gross weight", "weight", ("gross", "gross wt"), required=True),
        Field(
            "tare_kg", "Vehicle tare", "weight", ("tare", "tare weight", "tare wt"), required=True
        ),
        Field("weighed_kg", "Lot weight with packaging", "weight", ("lot weight",)),
        Field("packaging_kg", "Packaging tare", "weight", ("packaging", "bag tare"), required=True),
    )

    other_fields: ClassVar[Sequence[Field]] = (
        Field("net_kg", "Net weight", "weight", ("net", "net wt", "nett weight", "nett wt")),
        COMMODITY,
        _WAREHOUSE,
        _MOVEMENT,
        _CHARGES,
    )
    by_commodity = True

    def select(self, table: Table) -> None:
        keep_commodity(table, self.spec)
        if movement := table.used.get(_MOVEMENT.name):
            kept = [squashed(str(cell)) not in _OUTWARD for cell in movement.cells]
            if going := [at for at, comes in zip(table.at, kept, strict=True) if not comes]:
                table.warnings.append(
                    f"Left out, as trucks that took goods away: {table.places(going)}."
                )
                table.keep(kept)
        else:
            heed_captions(table, _movement_in, lambda word: word not in _OUTWARD, "deposits")
        ours = self.answers["warehouse"]
        names = {squashed(name) for name in (ours.code, ours.name, str(ours), "")}
        if others := [
            cell for cell in owners(table, _WAREHOUSE) if squashed(str(cell)) not in names
        ]:
            table.warnings.append(
                f"All rows are recorded at {ours}, though the file names "
                f"{listed(map(quoted, dict.fromkeys(others)))}."
            )

    @cached_property
    def spec(self) -> Specification:
        return self.rules.rulebook.newest(self.answers["commodity"])

    @cached_property
    def checks(self) -> list[Field]:
        facts = {
            f.name: f
            for s in self.rules.rulebook.versions_of(self.spec.commodity)
            for f in s.gate_facts
        }
        return [
            Field(
                fact.name,
                fact.label,
                "text",
                fact.aliases,
                choices=("yes", "no") if fact.kind == "check" else (),
            )
            for fact in facts.values()
            if fact.kind != "count"
        ]

    def fields(self) -> Sequence[Field]:
        fields = []
        for field in (*self.own_fields, *LOT_FIELDS, *self.checks):
            supplied = self.answers.get(SUPPLIED_BY.get(field.name, "")) not in (None, "")
            fields.append(replace(field, required=False) if supplied else field)
        return fields

    def _supply(self, values: dict[str, Any]) -> None:
        """A weighbridge knows nothing of stacks or gate checks. What the file says stands."""
        if values.get("packaging_kg", ZERO) is None:
            values["packaging_kg"] = self.answers["package_tare_kg"] * values["packages"]
        values["stack"] = values["stack"] or self.answers["stack"]
        for check in self.checks:
            values[check.name] = values[check.name] or self.answers.get(FACT + check.name)

    @classmethod
    def answered_by(cls, fields: Collection[str]) -> list[str]:
        return [SUPPLIED_BY.get(name, FACT + name) for name in fields]

    def truck(self, values: dict[str, Any]) -> dict[str, Any]:
        if not values["tare_kg"]:  # as a weighbridge exports a truck that is still in the yard
            raise InputError("The tare is nil. If that is right, record it on the page.", "tare_kg")
        return {name: values[name] for name in ("vehicle", "gross_kg", "tare_kg")}

    def _arrival(self, records: list[Record]) -> Arrival:
        shared = [
            {
                **self.truck(values),
                "client": self.client(values),
                "slip": slip_number(values["slip"]),
                **{name: values[name] for name in ("arrived_on", "market_price")},
                "contract": values["contract"] or "",
            }
            for _, values in records
        ]
        for (row, _), other in zip(records, shared, strict=True):
            if differing := [name for name in other if other[name] != shared[0][name]]:
                raise InputError(
                    f"Row {row} has the same slip, but another value here.", differing[0]
                )
        self._check_net(records)
        lots = [
            LotEntry(
                packages=values["packages"],
                packaging_kg=values.get("packaging_kg", ZERO),
                stack=values["stack"],
                weighed_kg=values.get("weighed_kg"),
                marks=values["marks"] or "",
                gate_facts={
                    check.name: values[check.name] for check in self.checks if values[check.name]
                },
            )
            for _, values in records
        ]
        remarks = " ".join(
            dict.fromkeys(filter(None, (values["remarks"] for _, values in records)))
        )
        return Arrival(
            self.answers["warehouse"],
            commodity=self.spec.commodity,
            lots=lots,
            remarks=remarks,
            **shared[0],
        )

    def _check_net(self, records: list[Record]) -> None:
        """A net weight is not used, but one that disagrees shows that some weight is wrong."""
        rows = [values for _, values in records]
        nets = [values["net_kg"] for values in rows if values["net_kg"] is not None]
        if not nets or "gross_kg" not in rows[0]:
            return
        gross = rows[0]["gross_kg"]
        tare = rows[0]["tare_kg"]
        loads = (gross - tare, gross - tare - sum(values["packaging_kg"] for values in rows))
        of_lots = all(
            values["weighed_kg"]
            and values["net_kg"]
            in (values["weighed_kg"], values["weighed_kg"] - values["packaging_kg"])
            for values in rows
        )
        if not (all(net in loads for net in nets) or of_lots):
            wrong = next(net for net in nets if net not in loads)
            raise InputError(
                f"The net weight, {plain(wrong)} kg, is not gross less tare: {plain(gross)} − "
                f"{plain(tare)} = {plain(gross - tare)} kg.",
                "net_kg",
            )

    def _plan(self) -> tuple[list[Arrival], int, list[Problem]]:
        trucks: dict[str, list[Record]] = {}
        for record in self.records.rows:
            self._supply(record.values)
            trucks.setdefault(slip_number(record.values["slip"]), []).append(record)
        new = []
        known = 0
        problems = []
        self.unusual: list[str] = []
        for records in trucks.values():
            try:
                arrival = self._arrival(records)
                deposit, lots = deposits.plan_deposit(self.user, arrival, self.rules)
                essence = _essence(deposit, lots)
                if any(
                    _essence(earlier, earlier.lots.filter(split_from=None).order_by("pk"))
                    == essence
                    for earlier in deposits.under_slip(deposit)
                ):
                    known += 1
                    continue
                try:
                    deposits.require_room_under_slip(deposit, lots)
                except Refused:
                    earlier = deposits.recorded_under_slip(deposit)
                    raise InputError(
                        f"This is already recorded, with other values, as deposit {earlier}.",
                        "slip",
                    ) from None
                new.append(arrival)
                self.unusual += [f"Row {records[0].row}: {text}" for text in deposit.warnings]
            except InputError as error:
                problems += at_row(records[0].row, error.problems)
            except Refused as refusal:
                problems.append(Problem(str(refusal)))
        return new, known, list(dict.fromkeys(problems))

    def preview(self) -> Preview:
        _, known, problems = self._plan()
        if not self.records.rows:
            problems.append(Problem("No deposit is left to record."))
        if known:
            self.unusual.append(
                f"{known:,} deposits are already recorded, and will not be recorded again."
            )
        return self.as_read(problems, self.unusual)

    def save(self, job: Import) -> str:
        lock("warehouse", self.answers["warehouse"].pk)
        new, known, problems = self._plan()
        if problems:
            raise InputError(problems)
        for arrival in new:
            deposits.record_deposit(self.user, arrival, self.rules)
        return f"{len(new):,} deposits recorded; {known:,} had been already."


def _essence(deposit: Deposit, lots: Iterable[Lot]) -> list[object]:
    truck = (
        deposit.client_id,
        deposit.contract.commodity,
        deposit.date,
        deposit.vehicle,
        deposit.gross_kg,
        deposit.tare_kg,
    )
    return [
        truck,
        *((lot.gate_kg, lot.packaging_kg, lot.packages, lot.stack, lot.gate_facts) for lot in lots),
    ]


class OpeningStock(Deposits):
    title = "Import opening stock"
    intro = (
        "A row for each lot that was in store before this system. Each is then sampled and "
        "assayed like any other: a warehouse cannot enter a lab's results."
    )
    other_fields = (COMMODITY, _WAREHOUSE)
    own_fields = (
        Field(
            "slip",
            "Reference",
            "text",
            ("lot", "lot no", "old lot number", "receipt no"),
            required=True,
        ),
        Field("arrived_on", "Date", "date", ("deposit date", "date of deposit"), required=True),
        *CLIENT_FIELDS,
        Field("net_kg", "Net weight", "weight", ("net", "quantity"), required=True),
    )

    def truck(self, values: dict[str, Any]) -> dict[str, Any]:
        if values["net_kg"] <= 0:
            raise InputError("A lot must weigh something.", "net_kg")
        return {"gross_kg": values["net_kg"], "tare_kg": ZERO, "opening_stock": True}

    def _arrival(self, records: list[Record]) -> Arrival:
        if len(records) > 1:
            raise InputError(f"Row {records[1].row} has the same reference.", "slip")
        return super()._arrival(records)
