"""A file of open positions."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.terms import trading_terms
from ncdex_delivery.errors import InputError
from ncdex_delivery.figures import plain
from ncdex_delivery.imports.importers import Preview, at_row
from ncdex_delivery.imports.models import Import
from ncdex_delivery.tables import Field
from warehouses.clearing.forms import PositionFileForm
from warehouses.clearing.models import Position
from warehouses.clearing.services import positions
from warehouses.importers.clients import CLIENT_FIELDS, ClientFile

SIDES = {"long": 1, "buy": 1, "b": 1, "short": -1, "sell": -1, "s": -1}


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
        spec = self.rules.rulebook.newest(self.answers["commodity"])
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
