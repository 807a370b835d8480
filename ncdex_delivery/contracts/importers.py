"""Officers' files: prices, holidays and discount schedules."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from django import forms

from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.contracts import files, price_fields, price_files
from ncdex_delivery.contracts.forms import ContractChoiceForm
from ncdex_delivery.contracts.models import ClosingPrice, Contract, Holiday, SpotPrice
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules, schedule_of
from ncdex_delivery.contracts.services import announcements
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.imports.importers import Preview, RecordImporter, at_row
from ncdex_delivery.imports.models import Import
from ncdex_delivery.tables import Field, ReadOptions, Records
from ncdex_delivery.tables.reading import listed
from ncdex_delivery.web.forms import Form, LongText, MonthField, offer

CORRECTS = "This file changes what was entered before, so give a reason."


class CorrectionForm(Form):
    reason = LongText(
        required=False, help_text="Needed only where the file changes what was entered before."
    )


class PriceFileForm(CorrectionForm):
    confirm_unusual = forms.BooleanField(
        label="The prices that are far from their neighbours are right", required=False
    )


class CommodityFileForm(PriceFileForm):
    commodity = forms.ChoiceField(
        required=False,
        help_text="Leave it open for a file with a column of symbols, to take them all.",
    )
    field_order = ["commodity"]

    def prepare(self) -> None:
        offer(self, "commodity", [("", "Each row's own"), *Rules().commodity_choices()])


class ClosingFileForm(CommodityFileForm):
    month = MonthField(
        label="Contract month",
        required=False,
        help_text="Leave it blank for a file with a column of expiries.",
    )
    field_order = ["commodity", "month"]


class ContractFileForm(CorrectionForm, ContractChoiceForm):
    pass


class OfficersFile(RecordImporter):
    roles = (OFFICER,)
    saved_route = "contracts"

    @cached_property
    def rules(self) -> Rules:
        return Rules()

    @cached_property
    def contract(self) -> Contract:
        return self.rules.listed(self.answers["commodity"], self.answers["month"])

    @property
    def quotation_kg(self) -> Any:
        return self.rules.rulebook.newest(self.answers["commodity"]).valuation.quotation_kg


class Figures(OfficersFile):
    @abstractmethod
    def figure(self, values: dict[str, Any]) -> announcements.Figure: ...

    def preview(self) -> Preview:
        problems = []
        warnings = []
        for row, values in self.records.rows:
            figure = self.figure(values)
            faults = announcements.figure_problems(figure, self.rules)
            problems += at_row(row, faults)
            old = None if faults else announcements.standing(figure)
            name = "name" if isinstance(figure, Holiday) else "price"
            if old and getattr(old, name) != getattr(figure, name):
                warnings.append(
                    f"Row {row} changes {old} from {getattr(old, name)} to {getattr(figure, name)}."
                )
        if warnings and not self.answers["reason"]:
            problems.append(Problem(CORRECTS, "reason"))
        unusual = announcements.unusual(
            (self.figure(row.values) for row in self.records.rows), self.rules
        )
        if unusual and not self.answers["confirm_unusual"]:
            ask = "Correct it in the file, or tick that it is right."
            problems += (Problem(f"{warning} {ask}", "confirm_unusual") for warning in unusual)
            unusual = []
        return self.as_read(problems, warnings + unusual)

    def save(self, job: Import) -> str:
        figures = [self.figure(record.values) for record in self.records.rows]
        changed = announcements.announce_figures(self.user, figures, self.answers["reason"])
        return f"{changed:,} entered or corrected; {len(figures) - changed:,} already so."


class Prices(Figures):
    other_fields = price_fields.OWNER_FIELDS

    @property
    def specs(self) -> list[Specification]:
        newest = self.rules.rulebook.commodities()
        return [spec for code, spec in newest.items() if self.answers["commodity"] in ("", code)]


class SpotPrices(Prices):
    title = "Import spot prices"
    form_class = CommodityFileForm
    saved_route = "admin:contracts_spotprice_changelist"
    intro = (
        "Columns: date, price, and time where a day has several polls. From an exchange's file of "
        "many symbols and centres, each commodity's polls at its basis centre are taken."
    )

    def fields(self) -> Sequence[Field]:
        return price_fields.SPOT_FIELDS

    def parse(self, data: bytes, name: str, options: ReadOptions, progress: Any) -> Records:
        return price_files.read_spot_prices(data, name, options, specs=self.specs)

    def figure(self, values: dict[str, Any]) -> SpotPrice:
        poll = {name: values[name] for name in ("date", "time", "price")}
        return SpotPrice(commodity=values.get("symbol") or self.answers["commodity"], **poll)


class ClosingPrices(Prices):
    title = "Import closing prices"
    form_class = ClosingFileForm
    saved_route = "admin:contracts_closingprice_changelist"
    intro = "Columns: date, price. From a bhavcopy, each row goes to its own symbol and expiry."

    def fields(self) -> Sequence[Field]:
        return price_fields.CLOSING_FIELDS

    def parse(self, data: bytes, name: str, options: ReadOptions, progress: Any) -> Records:
        month = self.answers["month"] or ""
        records = price_files.read_closing_prices(
            data, name, options, specs=self.specs, month=month
        )
        self.contracts: dict[tuple[str, str], Contract] = {}
        unlisted = []
        for key in dict.fromkeys(self._key(record.values) for record in records.rows):
            try:
                self.contracts[key] = self.rules.launched(*key)
            except (InputError, Refused):
                if month and self.answers["commodity"]:
                    raise
                unlisted.append(" ".join(key))
        if unlisted:
            records.warnings.append(
                f"Left out, as they have no contract that is launched: {listed(unlisted)}."
            )
        return replace(
            records, rows=[r for r in records.rows if self._key(r.values) in self.contracts]
        )

    def _key(self, values: dict[str, Any]) -> tuple[str, str]:
        commodity = values.get("symbol") or self.answers["commodity"]
        month = values.get("expiry") or self.answers["month"]
        return commodity, month

    def figure(self, values: dict[str, Any]) -> ClosingPrice:
        return ClosingPrice(
            contract=self.contracts[self._key(values)], date=values["date"], price=values["price"]
        )


class Holidays(Figures):
    title = "Import holidays"
    form_class = CorrectionForm
    saved_route = "admin:contracts_holiday_changelist"
    intro = (
        "Columns: date, name. They are added to the calendar; remove a holiday in the admin site."
    )

    def fields(self) -> Sequence[Field]:
        return files.HOLIDAY_FIELDS

    def parse(self, data: bytes, name: str, options: ReadOptions, progress: Any) -> Records:
        return files.read_holidays(data, name, options)

    def figure(self, values: dict[str, Any]) -> Holiday:
        day = values["date"]
        name = values["name"] or self.rules.days.holidays_of(day.year).get(day)
        return Holiday(date=day, name=name or "Holiday")


class ScheduleFileForm(ContractFileForm):
    version = forms.IntegerField(
        label="Specification version",
        min_value=1,
        required=False,
        help_text="Blank for the contract's present one.",
    )


class DiscountSchedules(OfficersFile):
    title = "Import a discount schedule"
    form_class = ScheduleFileForm
    intro = (
        "Columns: parameter, from, to, and either discount_pct or per_point. Ranges are "
        "inclusive, and must cover every discount band with no gap or overlap."
    )

    @cached_property
    def spec(self) -> Specification:
        asked = self.answers.get("version")
        present = self.rules.spec(self.contract)
        versions = {
            each.version: each for each in self.rules.rulebook.versions_of(present.commodity)
        }
        if asked and asked not in versions:
            raise InputError(f"{present.commodity} has no version {asked}.", "version")
        return versions[asked] if asked else present

    def fields(self) -> Sequence[Field]:
        return files.SCHEDULE_FIELDS

    def parse(self, data: bytes, name: str, options: ReadOptions, progress: Any) -> Records:
        self.schedule, records = files.read_schedule(data, name, self.spec, options)
        return records

    def preview(self) -> Preview:
        standing = schedule_of(self.contract, self.spec)
        changes = standing and standing.as_json() != self.schedule.as_json()
        return self.as_read(
            [Problem(CORRECTS, "reason")] if changes and not self.answers["reason"] else []
        )

    def save(self, job: Import) -> str:
        announcements.set_schedule(
            self.user, self.contract, self.schedule, self.answers["reason"], self.spec
        )
        return f"The discount schedule of {self.contract} is set, for version {self.spec.version}."
