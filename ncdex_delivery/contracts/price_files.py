"""Files of spot and closing prices, from two columns to an exchange's download of everything."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, time
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from ncdex_delivery.contracts.price_fields import (
    CENTRE,
    CLOSING_FIELDS,
    LAST_TRADED,
    OTHER_FIGURES,
    OWNER_FIELDS,
    SPOT_FIELDS,
)
from ncdex_delivery.contracts.rules.parameters import squashed
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.vocabulary import (
    COMMODITY,
    EXPIRY,
    INSTRUMENT,
    commodities_in,
    heed_titles,
    keep_futures,
    keep_month,
    markets,
    refuse_other_goods,
)
from ncdex_delivery.figures import PAISA
from ncdex_delivery.months import month_of
from ncdex_delivery.tables import Field, ReadOptions, Record, Records
from ncdex_delivery.tables.grid import Cell
from ncdex_delivery.tables.layout.labels import heed_captions, owners
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import AS_FOUND, listed, quoted
from ncdex_delivery.tables.units import RUPEES
from ncdex_delivery.tables.values.cells import is_blank
from ncdex_delivery.tables.values.records import as_records, find_records, read_columns

EARLIEST_POLL = time(8)
_MARKET = re.compile(r"market|mandi|place|city|apmc", re.IGNORECASE)
_NO_POLL = re.compile(
    r"no(?:t)? ?(?:poll(?:ed|ing)?|trad(?:e[sd]?|ing)|quote[sd]?)|holiday|closed|n[qt]$",
    re.IGNORECASE,
)


def read_spot_prices(
    data: bytes,
    name: str,
    options: ReadOptions = AS_FOUND,
    *,
    quotation_kg: Decimal | None = None,
    specs: Sequence[Specification] = (),
    days: Collection[date] | None = None,
) -> Records:
    """The polls of these commodities at their basis centres. A fault outside `days` is only noted.

    Without `specs` the file must be of one commodity, quoted per `quotation_kg` if that is given.
    """
    table = _find(data, name, SPOT_FIELDS, options, specs)
    return _read(table, _by_commodity(table, specs, at_basis=True), quotation_kg, days)


def read_closing_prices(
    data: bytes,
    name: str,
    options: ReadOptions = AS_FOUND,
    *,
    quotation_kg: Decimal | None = None,
    specs: Sequence[Specification] = (),
    month: str = "",
) -> Records:
    """Of one contract month, or of each row's own."""
    table = _find(data, name, CLOSING_FIELDS, options, specs)
    parts = _by_commodity(table, specs, at_basis=False, month=month)
    return _read(table, parts, quotation_kg, None)


def last_polls(records: Records) -> dict[date, Decimal]:
    polls = sorted(
        (record.values for record in records.rows),
        key=lambda poll: (poll["date"], poll.get("time") or time.min),
    )
    return {poll["date"]: poll["price"] for poll in polls}


def _find(
    data: bytes,
    name: str,
    fields: Sequence[Field],
    options: ReadOptions,
    specs: Sequence[Specification],
) -> Table:
    centres = replace(CENTRE, tells=[centre for spec in specs for centre in spec.centres.names])
    others = [centres if field is CENTRE else field for field in OWNER_FIELDS]
    table = find_records(data, name, [*fields, *others, OTHER_FIGURES], options)
    table.check()
    keep_futures(table)
    return table


def _by_commodity(
    table: Table, specs: Sequence[Specification], at_basis: bool, month: str = ""
) -> list[tuple[Specification | None, Table]]:
    """Each commodity's rows as a table, with all that is of another's noted and left out."""
    named = commodities_in(table, specs)
    names = list(dict.fromkeys(quoted(cell) for cell, _ in named if cell))
    for at, (cell, _) in zip(table.at, named, strict=False):
        if not cell and names:
            table.problem(
                "the row has no symbol; give it in every row",
                at,
                table.used[COMMODITY.name].heading,
            )
    table.check()
    if not (specs and names):
        if len(specs) > 1 or len(names) > 1:
            fault = f"it holds {listed(names)}" if names else "it has no column of symbols"
            table.problem(f"choose the commodity that this file is for: {fault}")
            table.check()
        if specs:
            heed_titles(table, specs[0])
        parts = [(specs[0] if specs else None, table.only([True] * len(table.at)))]
    else:
        codes = [code for _, code in named]
        if not any(codes):
            refuse_other_goods(table, names, listed(spec.commodity for spec in specs))
        parts = [
            (s, table.only([code == s.commodity for code in codes]))
            for s in specs
            if s.commodity in codes
        ]
        why = (
            f"as not {specs[0].commodity}"
            if len(specs) == 1
            else "as symbols that the rulebook does not have"
        )
        table.pass_over(list(map(bool, codes)), [cell for cell, _ in named], why)
    for spec, part in parts:
        part.aside = table.aside
        part.particulars = table.particulars
        if at_basis:
            _keep_basis_centre(part, spec)
            if squashed(part.used["price"].heading) in ("price", "rate"):
                if EXPIRY.name in part.used:
                    part.warnings.append(
                        "The prices are read as spot prices, though the rows have an expiry, "
                        "as futures do."
                    )
                heed_captions(part, _market_kind, lambda kind: kind == "spot", "spot prices")
        else:
            _choose_month(part, month, each_its_own=bool(specs))
        _pass_over_unpriced(part, bool(names))
    return parts


def _market_kind(title: str) -> str:
    return next((kind for kind in ("spot", "futures") if re.search(rf"(?i)\b{kind}\b", title)), "")


def _bases(table: Table, spec: Specification) -> list[str]:
    """Each row's basis centre: that of the month of its date, or none if that cannot be read."""
    if not spec.centres.by_month:
        return [spec.centres.basis] * len(table.at)
    # Read on a copy, as a fault in a row that is then passed over is no fault of ours.
    copy = table.only([True] * len(table.at))
    days = read_columns(copy, skip=[name for name in copy.used if name != "date"])["date"]
    return [spec.centres.for_month(month_of(day)).basis if day else "" for day in days]


def _keep_basis_centre(table: Table, spec: Specification | None) -> None:
    centres = owners(table, CENTRE)
    if spec is None:
        if len(set(centres)) > 1:
            table.problem(f"the prices are of several centres: {listed(dict.fromkeys(centres))}")
        return
    bases = _bases(table, spec)
    in_season = list(dict.fromkeys(filter(None, bases))) or [spec.centres.names[0]]
    basis = " or ".join(in_season)
    places = re.compile(
        rf"\b(?:{'|'.join(map(re.escape, [*spec.centres.names, *markets()]))})\b", re.IGNORECASE
    )

    def at_basis(cell: Cell, of_row: str = "") -> bool:
        # Such as "Ex-Deesa" or "Deesa (Gujarat)".
        place = squashed(re.sub(r"(?i)^ex\W+|\s*[(,].*", "", str(cell)))
        return place in map(squashed, [of_row] if of_row else in_season)

    def centre_in(text: str) -> str:
        named = places.findall(text)
        return str(next(filter(at_basis, named), named[0])) if named else ""

    if not any(centres):  # it may follow the goods' name, in brackets
        goods = table.used[COMMODITY.name].cells if COMMODITY.name in table.used else []
        bracketed = ["".join(re.findall(r"\((.*)\)", str(cell))) for cell in goods]
        centres = list(bracketed) if any(map(centre_in, bracketed)) else []
        if not centres and len(set(bracketed)) > 1:
            table.warnings.append(
                f"All are read as the same goods: {listed(dict.fromkeys(goods))}."
            )
    if not any(centres):
        if len(in_season) > 1:
            table.problem(f"the basis centre is {basis} by the month, so give each row's centre")
        heed_captions(table, centre_in, at_basis, f"the basis centre, {basis}")
        for column in table.columns:
            if _MARKET.search(column.heading) and not (
                column.note or all(map(at_basis, column.cells))
            ):
                table.warnings.append(
                    f"The prices are taken for those at {basis}, though {column.heading} is "
                    f"{listed(dict.fromkeys(column.cells), 4)}."
                )
        return
    for at, cell in zip(table.at, centres, strict=True):
        if not cell:
            table.problem(
                "the row has no centre; give it in every row",
                at,
                (table.used.get(CENTRE.name) or table.used[COMMODITY.name]).heading,
            )
    unknown = [squashed(str(c)) for c in set(centres) if not (at_basis(c) or centre_in(str(c)))]
    if alike := [a for b in in_season for a in get_close_matches(squashed(b), sorted(unknown))]:
        spelt = dict.fromkeys(quoted(cell) for cell in centres if squashed(str(cell)) in alike)
        table.warnings.append(
            f"Left out, though it may be {basis} spelt otherwise: {listed(spelt)}."
        )
    why = f"as {spec.commodity} away from its basis centre, {basis}"
    kept = [not cell or at_basis(cell, own) for cell, own in zip(centres, bases, strict=True)]
    table.pass_over(kept, centres, why)


def _choose_month(table: Table, month: str, each_its_own: bool) -> None:
    expiries = dict.fromkeys(owners(table, EXPIRY))
    if month:
        keep_month(table, month)
    elif not each_its_own and len(expiries) > 1:
        table.problem(f"the prices are of several contracts: {listed(expiries)}")
    elif column := table.used.get(EXPIRY.name):
        column.field = replace(EXPIRY, required=True)
    elif each_its_own:
        table.problem(
            "choose the contract month that this file is for: it has no column of expiries"
        )


def _pass_over_unpriced(table: Table, of_exchange: bool) -> None:
    """An exchange's own download writes 0 for a contract that has no price."""
    prices = table.used["price"].cells
    days = table.used["date"].cells
    if empty := [at for at, cell in zip(table.at, prices, strict=True) if not cell]:
        table.warnings.append(
            f"No price is given, so the day is left without one: {table.places(empty)}."
        )

    def priced(cell: Cell) -> bool:
        nil = of_exchange and re.fullmatch(r"0(?:\.0*)?(?: .*)?", str(cell))
        return not (is_blank(cell) or _NO_POLL.match(str(cell)) or nil)

    table.pass_over(list(map(priced, prices)), days, "as days with no poll or price")


def _read(
    table: Table,
    parts: list[tuple[Specification | None, Table]],
    per_kg: Decimal | None,
    days: Collection[date] | None,
) -> Records:
    rows: list[Record] = []
    for spec, part in parts:
        price = part.used["price"]
        assert price.field is not None
        unit = (f"{RUPEES} per {spec.valuation.quotation_unit}",) if spec else ()
        price.field = replace(
            price.field, per_kg=spec.valuation.quotation_kg if spec else per_kg, units=unit
        )
        polled = "time" in table.vocabulary.fields
        skip = [COMMODITY.name, CENTRE.name, INSTRUMENT.name]
        if polled:
            skip.append(EXPIRY.name)
        values = read_columns(part, skip=skip)
        found = _prices(part, values, spec, polled)
        if days is not None:
            unasked = {
                at
                for at, day in zip(part.at, values["date"], strict=True)
                if day and day not in days
            }
            if faults := part.forgive(unasked):
                part.notes += [
                    f"Row {f.row} is of a day that is not needed, but {f.message}."
                    for f in faults[:5]
                ]
                found = {at: row for at, row in found.items() if at not in unasked}
        _doubt_dates(part)
        table.adopt(part)
        rows += found.values()
    if not rows and not table.faulty:
        table.problem(f"no price is left to read. {' '.join(table.notes)}".rstrip(". "))
    read = {at for _, part in parts for at in part.at}
    table.keep([at in read for at in table.at])
    return replace(as_records(table, {}), rows=sorted(rows, key=lambda record: record.row))


def _prices(
    table: Table, values: dict[str, list[Any]], spec: Specification | None, polled: bool
) -> dict[int, Record]:
    """Each price once. An exchange repeats the spot price beside every expiry."""
    heading = table.used["price"].heading
    found = {}
    days: dict[tuple[date, str | None], dict[time | None, tuple[Decimal, int]]] = {}
    for index, at in enumerate(table.at):
        day = values["date"][index]
        price = values["price"][index]
        month = values["expiry"][index]
        clock = values["time"][index] if polled else None
        if price is None:
            continue
        if price <= 0:
            table.problem(f"{price:f} is not a price above zero", at, heading)
        elif price % PAISA:
            table.problem(f"{price:f} has more than 2 decimal places", at, heading)
        elif day:
            polls = days.setdefault((day, month), {})
            # A poll with no time could be any of the day's polls.
            rivals = [polls.get(clock), polls.get(None)] if clock else polls.values()
            if other := next((poll for poll in rivals if poll and poll[0] != price), None):
                cure = "; give each poll its own time" if polled else ""
                clash = f"{table.sheet.place(other[1])} gives {other[0]:f} for {day:%d %b %Y}{cure}"
                table.problem(f"two prices: this row gives {price:f} and {clash}", at, heading)
            if polls.setdefault(clock, (price, at))[1] == at:
                row: dict[str, Any] = {"date": day, "price": price}
                if polled:
                    row["time"] = clock
                if spec:
                    row |= {COMMODITY.name: spec.commodity, EXPIRY.name: month}
                found[at] = Record(table.sheet.numbers[at], row)
    for polls in days.values():
        for clock, (_, at) in polls.items():
            if clock and clock < EARLIEST_POLL and len(polls) > 1:
                fault = (
                    f"{clock:%H:%M} is too early for a poll; if it is in the afternoon, write "
                    "it with pm"
                )
                table.problem(fault, at, table.used.get("time", table.used["date"]).heading)
    return found


def _doubt_dates(table: Table) -> None:
    dated = table.used["date"]
    if squashed(dated.heading) in map(squashed, LAST_TRADED) and len(set(dated.cells)) > 1:
        table.warnings.append(
            f"Prices are dated by {dated.heading}, which differs between the rows. A contract that "
            "did not trade may show a later day's price."
        )
