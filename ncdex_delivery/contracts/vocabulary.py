"""What files call a commodity and its readings. It is no contract term, so it has no version."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

from ncdex_delivery.contracts.rules.parameters import squashed
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.tables import Field
from ncdex_delivery.tables.grid import Cell
from ncdex_delivery.tables.layout.labels import owners
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import CellError, listed, quoted
from ncdex_delivery.tables.values.dates import parse_month

COMMODITY = Field(
    "symbol",
    "Symbol",
    "text",
    ("TckrSymb", "ticker", "ticker symbol", "commodity symbol", "commodity code"),
    fallbacks=(
        "commodity",
        "commodity name",
        "underlying commodity",
        "product",
        "product name",
        "material",
        "goods",
    ),
    role="detail",
)
EXPIRY = Field(
    "expiry",
    "Expiry",
    "month",
    ("expiry date", "XpryDt", "expiry month", "contract month", "contract expiry"),
    role="detail",
)
_PADDING = re.compile(r"\(.*\)|\b(?:samples?|bales?|bags?)\b", re.IGNORECASE)


@cache
def _shipped() -> dict[str, dict[str, Any]]:
    return tomllib.loads(files("ncdex_delivery.contracts").joinpath("vocabulary.toml").read_text())


def other_headings(commodity: str, reading: str) -> list[str]:
    return list(_shipped().get(commodity, {}).get("readings", {}).get(reading, ()))


def not_graded(commodity: str) -> list[str]:
    return list(_shipped().get(commodity, {}).get("not_graded", {}).get("headings", ()))


def commodities_in(table: Table, specs: Iterable[Specification]) -> list[tuple[Cell, str]]:
    """What each row calls its commodity, and its code if it is one of these. Empty if none says."""
    codes = {}
    for spec in specs:
        code = spec.commodity
        taught = [name for name, meant in table.options.symbols.items() if meant == code]
        for name in (code, spec.name, *_shipped().get(code, {}).get("names", ()), *taught):
            codes[squashed(name)] = code
    cells = owners(table, COMMODITY)
    meant = {
        cell: codes.get(squashed(str(cell))) or codes.get(squashed(_PADDING.sub("", str(cell))), "")
        for cell in set(cells)
    }
    return [(cell, meant[cell]) for cell in cells]


def keep_commodity(table: Table, spec: Specification) -> None:
    """A weighbridge's or an exchange's file may hold other goods too."""
    named = commodities_in(table, [spec])
    others = [
        quoted(cell) for cell in dict.fromkeys(cell for cell, code in named if cell and not code)
    ]
    if not others:
        return
    kept = [bool(code) or not cell for cell, code in named]
    if not any(kept):
        refuse_other_goods(table, others, spec.commodity)
    rows = table.places(at for at, ours in zip(table.at, kept, strict=True) if not ours)
    table.warnings.append(f"Left out, as not {spec.commodity} but {listed(others)}: {rows}.")
    table.keep(kept)


def refuse_other_goods(table: Table, names: Iterable[str], wanted: str) -> None:
    column = table.used.get(COMMODITY.name)
    table.problem(
        f"the file is for {listed(names)}, not {wanted}; if that is another name for it, an "
        "officer can add the name under Headings in the admin site",
        table.heading_at if column else None,
        column.heading if column else "",
    )
    table.check()


def keep_month(table: Table, month: str) -> None:
    """Only the rows of this contract month, where the file says whose each is."""
    cells, column = owners(table, EXPIRY), table.used.get(EXPIRY.name)
    if not any(cells):
        return
    if column:
        column.field = replace(EXPIRY, required=True)
    # A row whose expiry cannot be read is kept, so that it is reported.
    kept = [_month_of(cell) in (month, None) for cell in cells]
    if not any(kept):
        fault = (
            f"its expiry is {listed(dict.fromkeys(cells))}, which is not of the {month} contract"
        )
        table.problem(fault, table.heading_at, column.heading if column else "")
    table.pass_over(kept, cells, f"as not of the {month} contract")


def _month_of(cell: Cell) -> str | None:
    try:
        return parse_month(cell)
    except CellError:
        return None
