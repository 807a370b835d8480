"""Contract months, written YYYY-MM so that they sort as text."""

import re
from datetime import date

from dateutil.relativedelta import relativedelta

from ncdex_delivery.errors import InputError

MONTH = r"20[0-9]{2}-(0[1-9]|1[0-2])"


def parse_month(text: str, column: str = "contract") -> str:
    if not re.fullmatch(MONTH, text.strip()):
        raise InputError(f"'{text}' is not a contract month; write it like 2024-04", column)
    return text.strip()


def month_of(day: date) -> str:
    return f"{day.year}-{day.month:02}"


def first_day(month: str) -> date:
    return date(int(month[:4]), int(month[5:]), 1)


def add_months(month: str, count: int) -> str:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + count, 12)
    return f"{year}-{index + 1:02}"


def months_after(day: date, count: int) -> date:
    """The same day of the month, or the month's last if it has none."""
    return day + relativedelta(months=count)
