from typing import Any

from ncdex_delivery.contracts.management.base import ContractCommand, assumed


class Command(ContractCommand):
    help = "A contract's dates."

    def handle(self, **options: Any) -> None:
        self.load(options)
        dates = self.dates()
        days = [
            ("opens", dates.opens),
            *(("tender_day", day) for day in dates.tender_days),
            ("expiry", dates.expiry),
            ("final_pay_in", dates.final_pay_in),
        ]
        rows = [(event, day, f"{day:%A}") for event, day in days if day]
        self.report(
            dates.as_json,
            ("event", "date", "weekday"),
            rows,
            [*dates.working, *assumed(dates.assumed)],
        )
