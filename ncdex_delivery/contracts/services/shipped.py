"""Bringing the shipped specifications, holidays and launches into an installation."""

from typing import Any

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce_to_all
from ncdex_delivery.accounts.models import EVERYONE, Organisation
from ncdex_delivery.contracts.models import Contract, Holiday, HolidayYear, SpecificationVersion
from ncdex_delivery.contracts.rules.calendar import shipped_holidays
from ncdex_delivery.contracts.rules.rulebook import shipped_sources
from ncdex_delivery.contracts.rules.specification import parse_specification
from ncdex_delivery.contracts.selectors import LISTED_MONTHS, Rules
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.schema import migrations_pending
from ncdex_delivery.digests import sha256
from ncdex_delivery.months import add_months, month_of

FIRST_HOLIDAY_YEAR = 2019


def _tell(kind: str, **data: Any) -> None:
    """What a new installation starts with is news to nobody."""
    if Organisation.objects.exists():
        announce_to_all(kind, EVERYONE, **data)


@transaction.atomic
def load_specifications(sources: list[str]) -> None:
    """Never replaces a version. Where officers have written their own, ours arrives as a draft."""
    lock("rules")
    for source in sources:
        spec = parse_specification(source)
        versions = SpecificationVersion.objects.filter(commodity=spec.commodity)
        if versions.filter(version=spec.version).exists():
            continue
        row = SpecificationVersion.objects.create(
            commodity=spec.commodity,
            version=spec.version,
            source=source,
            sha256=sha256(source),
            shipped=True,
            published_at=None if versions.filter(shipped=False).exists() else clock.now(),
        )
        action = "specification.published" if row.published_at else "specification.drafted"
        audit.record(None, "rules", action, row, "Shipped version", after={"sha256": row.sha256})
        if row.published_at:
            _tell("specification.published", commodity=row.commodity, version=row.version)


@transaction.atomic
def copy_holidays(*years: int) -> None:
    lock("rules")
    for year in years:
        if HolidayYear.objects.get_or_create(year=year)[1]:
            days = shipped_holidays(year)
            rows = [Holiday(date=day, name=name[:200]) for day, name in sorted(days.items())]
            Holiday.objects.bulk_create(rows, ignore_conflicts=True)
            after = {day.isoformat(): name for day, name in days.items()}
            audit.record(None, "rules", "holidays.copied", year, "Holidays copied", after=after)
            if days:
                _tell("holiday.changed", dates=sorted(days))


def list_contracts() -> None:
    """Add each contract whose launch month has come."""
    rules = Rules()
    today = clock.today()
    listed = set(
        Contract.objects.filter(month__gte=month_of(today)).values_list("commodity", "month")
    )
    for spec in rules.rulebook.versions:
        ahead = spec.calendar.opens_months_before
        months = [add_months(month_of(today), n) for n in range(1 + (ahead or LISTED_MONTHS))]
        months += [
            month
            for month, launch in spec.calendar.launches.items()
            if str(launch)[:7] <= month_of(today) <= month
        ]
        for month in months:
            if (spec.commodity, month) in listed or not spec.covers(month, today):
                continue
            if rules.rulebook.has_contract(spec.commodity, month, today):
                Contract.objects.get_or_create(commodity=spec.commodity, month=month)


def keep_up_with_the_date() -> None:
    next_year = clock.today().year + 1
    if not HolidayYear.objects.filter(year=next_year).exists():
        copy_holidays(*range(FIRST_HOLIDAY_YEAR, next_year + 1))
    list_contracts()


def load_after_migrating(**_: Any) -> None:
    if not migrations_pending():
        load_specifications(shipped_sources())
        keep_up_with_the_date()
