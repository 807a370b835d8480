"""Files of deposits, opening stock and open positions."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from ncdex_delivery.accounts.models import OFFICER, WAREHOUSE, Client
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.terms import trading_terms
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.figures import ZERO, plain
from ncdex_delivery.imports.importers import Preview, RecordImporter, at_row
from ncdex_delivery.imports.models import Import
from ncdex_delivery.tables import Field, Record
from warehouses.forms.actions import PositionFileForm
from warehouses.forms.deposits import DepositFileForm
from warehouses.models import Deposit, Lot, Position
from warehouses.services import deposits, positions
from warehouses.services.deposits import Arrival, LotEntry

CLIENT_FIELDS = (
    Field("member", "Member code", "text", ("depositor", "member id", "tm id")),
    Field("client", "Client code", "text", ("client id", "ucc"), required=True),
)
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
SIDES = {"long": 1, "buy": 1, "b": 1, "short": -1, "sell": -1, "s": -1}


class ClientFile(RecordImporter):
    @cached_property
    def rules(self) -> Rules:
        return Rules()

    @cached_property
    def clients(self) -> dict[str, list[Client]]:
        known: dict[str, list[Client]] = {}
        for client in Client.objects.select_related("member"):
            for name in (client.reference, client.code):
                known.setdefault(name, []).append(client)
        return known

    def client(self, values: dict[str, Any]) -> Client:
        """By MEMBER/CLIENT, by two columns, or by a client code that only one member uses."""
        name = "/".join(filter(None, [values["member"], values["client"]])).upper()
        found = self.clients.get(name, [])
        if len(found) != 1:
            fault = (
                f"More than one member has a client {name}; give the member's code."
                if found
                else f"There is no client {name}."
            )
            raise InputError(fault, "client")
        return found[0]


class Deposits(ClientFile):
    title, roles, form_class, saved_route = (
        "Import deposits",
        (WAREHOUSE,),
        DepositFileForm,
        "deposits",
    )
    intro = "A row for each lot. Rows with the same slip number are one truck."
    own_fields: Sequence[Field] = (
        Field("slip", "Weighbridge slip", "text", ("slip no", "slip number"), required=True),
        Field("arrived_on", "Date", "date", ("deposit date", "date of deposit"), required=True),
        *CLIENT_FIELDS,
        Field("vehicle", "Vehicle number", "text", ("vehicle no", "truck", "truck no"), True),
        Field("gross_kg", "Gross weight", "weight", ("gross",), required=True),
        Field("tare_kg", "Vehicle tare", "weight", ("tare", "tare weight"), required=True),
        Field("weighed_kg", "Lot weight with packaging", "weight", ("lot weight",)),
        Field("packaging_kg", "Packaging tare", "weight", ("packaging", "bag tare"), required=True),
    )

    @cached_property
    def spec(self) -> Specification:
        return self.rules.rulebook.versions_of(self.answers["commodity"])[-1]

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
        return [*self.own_fields, *LOT_FIELDS, *self.checks]

    def truck(self, values: dict[str, Any]) -> dict[str, Any]:
        return {name: values[name] for name in ("vehicle", "gross_kg", "tare_kg")}

    def _arrival(self, records: list[Record]) -> Arrival:
        shared = [
            {
                **self.truck(values),
                "client": self.client(values),
                "slip": deposits.slip_number(values["slip"]),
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

    def _plan(self) -> tuple[list[Arrival], int, list[Problem]]:
        trucks: dict[str, list[Record]] = {}
        for record in self.records.rows:
            trucks.setdefault(deposits.slip_number(record.values["slip"]), []).append(record)
        new, known, problems = [], 0, []
        for records in trucks.values():
            try:
                arrival = self._arrival(records)
                deposit, lots = deposits.plan_deposit(self.user, arrival, self.rules)
                earlier = deposits.recorded_under_slip(deposit)
                if earlier is None:
                    new.append(arrival)
                elif _essence(earlier, earlier.lots.order_by("pk")) == _essence(deposit, lots):
                    known += 1
                else:
                    raise InputError(
                        f"This is already recorded, with other values, as deposit {earlier}.",
                        "slip",
                    )
            except InputError as error:
                problems += at_row(records[0].row, error.problems)
            except Refused as refusal:
                problems.append(Problem(str(refusal)))
        return new, known, list(dict.fromkeys(problems))

    def preview(self) -> Preview:
        _, known, problems = self._plan()
        return self.as_read(
            problems,
            [f"{known:,} deposits are already recorded, and will not be recorded again."]
            * bool(known),
        )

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


class Positions(ClientFile):
    title, roles, form_class, saved_route = (
        "Import open positions",
        (OFFICER,),
        PositionFileForm,
        "positions",
    )
    intro = (
        "A row for each client, replacing the contract's positions. Quantity is in MT, "
        "or bales for "
        "a commodity traded in bales. A short is negative, or has the side 'short'."
    )

    @cached_property
    def contract(self) -> Contract:
        return self.rules.contract(self.answers["commodity"], self.answers["month"])

    def fields(self) -> Sequence[Field]:
        spec = self.rules.rulebook.versions_of(self.answers["commodity"])[-1]
        unit = trading_terms(spec).unit
        aliases = ("quantity", "qty", "position", "net position", "open position")
        return [
            *CLIENT_FIELDS,
            Field("quantity", f"Quantity ({unit})", "decimal", aliases, True, units=(unit,)),
            Field("side", "Side", "text", ("buy/sell", "long/short"), choices=("long", "short")),
            Field(
                "last_price",
                "Last settlement price",
                "money",
                ("settlement price", "dsp"),
                per_kg=spec.valuation.quotation_kg,
            ),
        ]

    def _position(self, values: dict[str, Any]) -> Position:
        quantity: Decimal = values["quantity"]
        if side := values["side"]:
            if side.lower() not in SIDES or (quantity < 0 < SIDES[side.lower()]):
                raise InputError(
                    f"'{side}' is not the side of {plain(quantity)}: write long or short.", "side"
                )
            quantity = abs(quantity) * SIDES[side.lower()]
        return Position(
            client=self.client(values), quantity=quantity, last_price=values["last_price"]
        )

    def preview(self) -> Preview:
        self.positions: list[Position] = []
        problems, rows, spec = [], dict[int, int](), self.rules.spec(self.contract)
        for row, values in self.records.rows:
            try:
                position = self._position(values)
                if rows.setdefault(position.client_id, row) != row:
                    raise InputError(
                        f"This client is also in row {rows[position.client_id]}.", "client"
                    )
                problems += at_row(row, positions.position_problems(spec, position))
                self.positions.append(position)
            except InputError as error:
                problems += at_row(row, error.problems)
        if problems:
            return self.as_read(problems)
        positions.plan_positions(
            self.contract, self.positions, self.answers["net_of_deliveries"], self.rules
        )
        warnings = [
            f"{p.client} is over a limit. {flag}." for p in self.positions for flag in p.flags
        ]
        if excess := sum(position.quantity for position in self.positions):
            warnings.append(
                f"Longs and shorts differ by {abs(excess)}. The contract cannot be closed "
                "until they match."
            )
        return self.as_read([], warnings)

    def save(self, job: Import) -> str:
        positions.set_positions(
            self.user, self.contract, self.positions, self.answers["net_of_deliveries"]
        )
        return f"{len(self.positions):,} positions of {self.contract} are set."
