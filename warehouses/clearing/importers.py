"""Officers' files of open positions and of payments."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import (
    MEMBER,
    OFFICER,
    Organisation,
)
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.terms import trading_terms
from ncdex_delivery.contracts.services.neighbours import unusual_near
from ncdex_delivery.contracts.vocabulary import (
    COMMODITY,
    EXPIRY,
    INSTRUMENT,
    keep_commodity,
    keep_futures,
    keep_month,
)
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.figures import plain, rupees
from ncdex_delivery.imports.importers import Preview, RecordImporter, at_row
from ncdex_delivery.imports.models import Import
from ncdex_delivery.tables import Field
from ncdex_delivery.tables.layout.table import Table
from warehouses.clearing.forms import PaymentFileForm, PositionFileForm
from warehouses.clearing.models import Application, Payment, Position
from warehouses.clearing.services import payments, positions
from warehouses.importers.clients import CLIENT_FIELDS, ClientFile

SIDES = {"long": 1, "buy": 1, "b": 1, "short": -1, "sell": -1, "s": -1}


class Positions(ClientFile):
    title = "Import open positions"
    roles = (OFFICER,)
    form_class = PositionFileForm
    saved_route = "positions"
    intro = (
        "A row for each client, replacing the contract's positions. Quantity is in MT, "
        "or bales for "
        "a commodity traded in bales. A short is negative, or has the side 'short'."
    )

    other_fields = (COMMODITY, EXPIRY, INSTRUMENT)
    by_commodity = True

    def select(self, table: Table) -> None:
        keep_futures(table)
        keep_commodity(table, self.rules.spec(self.contract))
        keep_month(table, self.contract.month)

    @cached_property
    def contract(self) -> Contract:
        return self.rules.launched(self.answers["commodity"], self.answers["month"])

    def fields(self) -> Sequence[Field]:
        spec = self.rules.rulebook.newest(self.answers["commodity"])
        unit = trading_terms(spec).unit
        aliases = (
            "quantity",
            "qty",
            "position",
            "net position",
            "open position",
            "net qty",
            "net quantity",
        )
        return [
            *CLIENT_FIELDS,
            Field("quantity", f"Quantity ({unit})", "decimal", aliases, True, units=(unit,)),
            Field(
                "side",
                "Side",
                "text",
                ("buy/sell", "long/short", "B/S"),
                choices=("long", "short"),
                tells=tuple(SIDES),
            ),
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
        problems = []
        rows = dict[int, int]()
        spec = self.rules.spec(self.contract)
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
            f"{p.client}{'' if flag.startswith(positions.ODD_LOT) else ' is over a limit'}. {flag}."
            for p in self.positions
            for flag in p.flags
        ]
        prices = sorted({p.last_price for p in self.positions if p.last_price})
        day = min(clock.today(), self.rules.dates(self.contract).expiry)
        unusual = unusual_near(self.contract.commodity, day, "A last settlement price", prices)
        if unusual and not self.answers["confirm_unusual"]:
            ask = "Correct it in the file, or tick that it is right."
            return self.as_read([Problem(f"{text} {ask}", "confirm_unusual") for text in unusual])
        warnings += unusual
        if excess := sum(position.quantity for position in self.positions):
            warnings.append(
                f"Longs and shorts differ by {abs(excess)}. The contract cannot be closed "
                "until they match."
            )
        if self.answers["net_of_deliveries"] is not None:
            shorts = -sum(
                (p.open_quantity for p in self.positions if p.open_quantity < 0), Decimal(0)
            )
            warnings.append(
                f"Beside the lots allocated, {plain(shorts)} {trading_terms(spec).unit} would "
                "still be to deliver."
            )
        if self.contract.expiries.exists():
            warnings.append(
                f"{self.contract} is closed. If this changes a position, close it again."
            )
        return self.as_read([], warnings)

    def save(self, job: Import) -> str:
        positions.set_positions(
            self.user, self.contract, self.positions, self.answers["net_of_deliveries"]
        )
        return f"{len(self.positions):,} positions of {self.contract} are set."


PAID = {
    "paid",
    "success",
    "successful",
    "completed",
    "complete",
    "processed",
    "credited",
    "debited",
    "cleared",
    "received",
    "settled",
    "ok",
}
DIRECTIONS = {
    **dict.fromkeys(
        ("", "in", "pay-in", "pay in", "received", "credit", "cr"), Payment.Direction.IN
    ),
    **dict.fromkeys(("out", "pay-out", "pay out", "debit", "dr"), Payment.Direction.OUT),
}


class Payments(RecordImporter):
    title = "Import payments"
    roles = (OFFICER,)
    saved_route = "payments"
    form_class = PaymentFileForm
    intro = (
        "A row for each payment, in from a member unless its direction is 'out'. It goes to the "
        "reference that it is against, or else to the member's oldest dues. A bank reference is "
        "recorded once, so the same file twice adds nothing."
    )

    other_fields = (
        Field(
            "status",
            "Status",
            "text",
            ("payment status", "transaction status", "txn status"),
            role="detail",
            tells=(
                "success",
                "failed",
                "failure",
                "returned",
                "rejected",
                "reversed",
                "bounced",
                "pending",
            ),
        ),
        Field(
            "balance",
            "it is the account's balance",
            "text",
            ("balance", "closing balance", "running balance"),
            role="aside",
        ),
    )

    def fields(self) -> Sequence[Field]:
        return [
            Field("date", "Date", "date", ("paid on", "value date", "payment date"), required=True),
            Field("member", "Member code", "text", ("member id", "tm id", "cm id"), required=True),
            Field("amount", "Amount", "money", required=True),
            Field(
                "bank_reference",
                "Bank reference",
                "text",
                ("utr", "utr no", "utr number", "bank ref"),
                True,
            ),
            Field("against", "Against", "text", ("delivery", "delivery no")),
            Field(
                "direction",
                "Direction",
                "text",
                ("in/out", "cr/dr", "dr/cr"),
                choices=("in", "out"),
                tells=tuple(DIRECTIONS),
            ),
        ]

    def _payment(self, values: dict[str, Any]) -> Payment:
        member = Organisation.objects.filter(role=MEMBER, code=values["member"].upper()).first()
        if member is None:
            raise InputError(f"There is no member {values['member']}.", "member")
        if (values["status"] or "paid").lower() not in PAID:
            fault = (
                f"Its status is '{values['status']}'. Give only money that has moved, or "
                "ignore this column."
            )
            raise InputError(fault, "status")
        direction = DIRECTIONS.get((values["direction"] or "").lower())
        if direction is None:
            raise InputError(
                f"'{values['direction']}' is not a direction: write in or out.", "direction"
            )
        figures = {name: values[name] for name in ("date", "amount", "bank_reference")}
        return Payment(member=member, direction=direction, **figures)

    def _record(self) -> tuple[list[Payment], list[Problem], list[str]]:
        """Row by row, since each takes up dues that the next cannot. Gives the new ones first."""
        contracts = payments.lock_open_contracts(self.user)
        problems = []
        passed_over = []
        new: dict[int, Payment] = {}
        for row, values in self.records.rows:
            try:
                payment = self._payment(values)
                earlier = payments.recorded_as(payment.member, payment.bank_reference)
                if earlier is None and payments.was_reversed(payment):
                    passed_over.append(
                        f"Row {row} was recorded once and reversed, so it is passed over. If the "
                        "money did come, record it by hand."
                    )
                elif earlier is None:
                    payments.record_within(
                        contracts,
                        self.user,
                        payment,
                        values["against"] or "",
                        self.answers["overpaid"],
                    )
                    new[payment.pk] = payment
                elif earlier.pk in new:
                    raise InputError("An earlier row has this reference.", "bank_reference")
                elif any(
                    getattr(earlier, n) != getattr(payment, n)
                    for n in ("date", "amount", "direction")
                ):
                    raise InputError(
                        f"This is already recorded, with other values, as {earlier}.",
                        "bank_reference",
                    )
            except InputError as error:
                problems += at_row(row, error.problems)
        return list(new.values()), problems, passed_over

    def preview(self) -> Preview:
        with transaction.atomic():
            new, problems, warnings = self._record()
            parts = (
                Application.objects.filter(payment__in=new).exclude(confirms=None).order_by("pk")
            )
            confirming = [
                f"{rupees(abs(amount))} of {reference} confirms what settling {delivery} recorded."
                for amount, reference, delivery in parts.values_list(
                    "amount", "payment__bank_reference", "balance__reference"
                )
            ]
            transaction.set_rollback(True)
        if not problems and (known := len(self.records.rows) - len(new) - len(warnings)):
            warnings.append(f"{known:,} are already recorded.")
        return self.as_read(problems, warnings + confirming)

    def save(self, job: Import) -> str:
        new, problems, _ = self._record()
        if problems:
            raise InputError(problems)
        payments.renew_statements_for(self.user, new)
        return (
            f"{len(new):,} payments recorded; {len(self.records.rows) - len(new):,} had been "
            "already."
        )
