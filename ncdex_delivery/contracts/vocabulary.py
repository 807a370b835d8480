"""What files call a commodity and its readings. It is no contract term, so it has no version."""

import re
import tomllib
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from importlib.resources import files
from itertools import islice
from typing import Any

from ncdex_delivery.contracts.rules.parameters import squashed
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.tables import Field
from ncdex_delivery.tables.grid import Cell
from ncdex_delivery.tables.layout.headings import CHOSEN
from ncdex_delivery.tables.layout.labels import captioned, heed_captions, owners
from ncdex_delivery.tables.layout.leftovers import MOST_KINDS
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import CellError, listed, quoted
from ncdex_delivery.tables.values.cells import is_blank
from ncdex_delivery.tables.values.dates import MONTHS, parse_month


@cache
def _shipped() -> dict[str, Any]:
    shipped = files("ncdex_delivery.contracts").joinpath("vocabulary.toml")
    return tomllib.loads(shipped.read_text(encoding="utf-8"))


def _goods() -> list[str]:
    """The longest names first, so that a seed's oil is not taken for the seed."""
    ours = {code: entry["names"] for code, entry in _shipped().items() if code.isupper()}
    names = [*_shipped()["other_goods"], *ours, *(name for each in ours.values() for name in each)]
    return sorted(set(names), key=lambda name: (-len(name), name))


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
        "material name",
        "item name",
    ),
    role="detail",
    tells=_goods(),
)
EXPIRY = Field(
    "expiry",
    "Expiry",
    "month",
    ("expiry date", "XpryDt", "expiry month", "contract month", "contract expiry"),
    fallbacks=("contract", "contract name", "contract descriptor"),
    role="detail",
)
INSTRUMENT = Field(
    "instrument",
    "Option type",
    "text",
    ("OptnTp",),
    fallbacks=("instrument", "instrument type", "instrument name", "FinInstrmTp"),
    role="detail",
    tells=("FUTCOM", "OPTFUT", "OPTCOM", "CE", "PE", "XX"),
)
_OPTION = re.compile(r"(?:ce|pe|call|put)$|opt|(?:cd|id|fu|co)o$", re.IGNORECASE)
_GOODS = re.compile(
    rf"\b(?:{'|'.join(map(re.escape, _goods()))})"
    r"(?:[ -]?(?:de-?oiled cake|oil ?cake|cake|meal|oil|doc))?\b",
    re.IGNORECASE,
)
_DESCRIBES = re.compile(r"descri|remark|comment|particular|nature|sample", re.IGNORECASE)
_MONTH = rf"(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})"
_CONTRACT = re.compile(
    rf"(\D{{3,}}?)[ _-]*((?:\d\d?[ -]?)?{_MONTH}[ -]?\d{{2,4}}|20\d\d-\d\d)(?: ?FUT)?",
    re.IGNORECASE,
)
_CONTRACT_TITLE = re.compile(
    rf"(?:contract|expiry)\W+(?:\d\d?\W)?({_MONTH}\W+\d{{4}})|\b({_MONTH}\W+\d{{4}})\W+(?:contract|expiry|futures)",
    re.IGNORECASE,
)
_PADDING = re.compile(r"\(.*\)|\b(?:samples?|bales?|bags?)\b", re.IGNORECASE)


def other_headings(commodity: str, reading: str) -> list[str]:
    return list(_shipped().get(commodity, {}).get("readings", {}).get(reading, ()))


def markets() -> list[str]:
    return list(_shipped()["markets"])


def not_graded(commodity: str) -> list[str]:
    return list(_shipped().get(commodity, {}).get("not_graded", {}).get("headings", ()))


def _code_of(table: Table, specs: Iterable[Specification]) -> Callable[[Cell], str]:
    codes = {}
    for spec in specs:
        code = spec.commodity
        taught = [name for name, meant in table.options.symbols.items() if meant == code]
        for name in (code, spec.name, *_shipped().get(code, {}).get("names", ()), *taught):
            codes[squashed(name)] = code

    @cache
    def code_of(cell: Cell) -> str:
        return codes.get(squashed(str(cell))) or codes.get(
            squashed(_PADDING.sub("", str(cell))), ""
        )

    return code_of


def commodities_in(table: Table, specs: Iterable[Specification]) -> list[tuple[Cell, str]]:
    """What each row calls its commodity, and its code if it is one of these. Empty if none says."""
    _part_contracts(table)
    code_of = _code_of(table, specs)
    return [(cell, code_of(cell)) for cell in owners(table, COMMODITY)]


def _part_contracts(table: Table) -> None:
    """A contract's name, as SYMBOL19FEB2027, gives both its symbol and its expiry."""
    expiry = table.used.get(EXPIRY.name)
    found = [_CONTRACT.fullmatch(str(cell)) for cell in expiry.cells] if expiry else []
    if expiry and found and all(found):
        symbols: list[Cell] = [name[1] for name in found if name]
        expiry.cells = [name[2] for name in found if name]
        if COMMODITY.name not in table.used:
            table.columns.append(replace(expiry, key="symbol", field=COMMODITY, cells=symbols))


def _goods_named(code_of: Callable[[Cell], str], text: str) -> str:
    names = _GOODS.findall(text)
    return str(next(filter(code_of, names), names[0])) if names else ""


def heed_titles(table: Table, spec: Specification) -> None:
    """For a file with no column or label that names its goods."""
    code_of = _code_of(table, [spec])
    heed_captions(
        table, partial(_goods_named, code_of), lambda name: bool(code_of(name)), spec.commodity
    )


def other_goods_in(table: Table, spec: Specification) -> list[Cell]:
    """What a column, a label or else the nearest title calls goods that are not these."""
    code_of = _code_of(table, [spec])
    names = owners(table, COMMODITY) or captioned(table, partial(_goods_named, code_of))
    described = (
        _goods_named(code_of, cell)
        for column in table.columns
        if _DESCRIBES.search(column.heading) and column.note != CHOSEN
        if not column.field or column.field.name == "remarks"
        for cell in islice(dict.fromkeys(column.cells), MOST_KINDS)
        if isinstance(cell, str)
    )
    names = [*names, *filter(None, described)]
    return [name for name in dict.fromkeys(names) if not (code_of(name) or is_blank(name))]


def keep_futures(table: Table) -> None:
    if kinds := table.used.get(INSTRUMENT.name):
        table.pass_over([not _OPTION.match(str(c)) for c in kinds.cells], kinds.cells, "as options")


def keep_commodity(table: Table, spec: Specification) -> None:
    """A weighbridge's or an exchange's file may hold other goods too."""
    named = commodities_in(table, [spec])
    others = [
        quoted(cell) for cell in dict.fromkeys(cell for cell, code in named if cell and not code)
    ]
    if not named:
        heed_titles(table, spec)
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
    cells = owners(table, EXPIRY)
    column = table.used.get(EXPIRY.name)
    if not any(cells):
        heed_captions(
            table, _month_in_title, lambda cell: _month_of(cell) == month, f"the {month} contract"
        )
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


def _month_in_title(text: str) -> str:
    found = _CONTRACT_TITLE.search(text)
    return (found[1] or found[2]) if found else ""
