from typing import Any

from django.core.management import CommandParser

from ncdex_delivery.contracts.management.base import ContractCommand, assumed
from ncdex_delivery.contracts.price_files import last_polls, read_spot_prices
from ncdex_delivery.contracts.rules.fsp import DAYS_BEFORE, final_settlement_price
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.management import base


class Command(ContractCommand):
    help = (
        "The final settlement price, from a file of spot prices: date, price, and time "
        "where needed."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file")
        super().add_arguments(parser)
        base.add_reading_arguments(parser)

    def handle(self, **options: Any) -> None:
        self.load(options)
        name = options["file"]
        expiry = self.dates().expiry
        records = read_spot_prices(
            base.read_file(name),
            name,
            self.taught("spot-prices", base.reading_options(options)),
            specs=[self.spec],
            days=[expiry, *self.days.before(expiry, DAYS_BEFORE)],
        )
        try:
            fsp = final_settlement_price(self.spec, expiry, last_polls(records), self.days)
        except Refused as refusal:
            raise InputError(Problem(str(refusal), "date", file=name)) from None
        warnings = list(records.warnings)
        if self.contract.manual_fsp:
            warnings.append(
                f"An officer has set this contract's FSP to {self.contract.manual_fsp}."
            )
        self.warn(warnings)
        self.report(
            lambda: fsp.as_json() | {"notes": records.notes, "warnings": warnings},
            ("fsp", "scenario", "days"),
            [(fsp.price, fsp.scenario, " ".join(map(str, fsp.spots)))],
            [
                fsp.working,
                *records.notes,
                *(f"Warning: {warning}" for warning in warnings),
                *assumed(fsp.assumed),
            ],
        )
