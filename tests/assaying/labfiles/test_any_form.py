"""One table in many forms gives one result, and no damage gives anything but an InputError."""

import csv
import io
import random
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ncdex_delivery.contracts.price_files import last_polls, read_spot_prices
from ncdex_delivery.errors import InputError
from tests.assaying.labfiles.labs import CASTOR, COTTON, FIXTURES, read
from tests.ncdex_delivery.tables import makers
from tests.ncdex_delivery.tables.test_workbooks import FIXTURES as WORKBOOKS

NAMES = ["oil", "fotri", "sand", "moisture"]
DIGITS = ["0123456789", "०१२३४५६७८९", "૦૧૨૩૪૫૬૭૮૯", "০১২৩৪৫৬৭৮৯"]
FORMS = [",", ";", "\t", "|", "xlsx", "ods", "print", "pdf"]


def write(rows, form, encoding):
    if form == "xlsx":
        return makers.xlsx(Data=rows)
    if form == "ods":
        return makers.ods(*rows)
    if form == "print":
        return makers.lined_up(rows)
    if form == "pdf":
        return makers.pdf(rows)
    text = io.StringIO()
    csv.writer(text, delimiter=form).writerows(rows)
    return text.getvalue().encode(encoding)


@settings(derandomize=True, max_examples=120, deadline=None, database=None)
@given(
    lots=st.lists(
        st.tuples(st.integers(1000, 7500), *[st.integers(0, 4000)] * 3), min_size=1, max_size=5
    ),
    order=st.permutations(range(5)),
    form=st.sampled_from(FORMS),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    case=st.sampled_from([str.upper, str.lower, str.title]),
    mark=st.sampled_from(".,"),
    digits=st.sampled_from(DIGITS),
    unit_in=st.sampled_from(["nowhere", "heading", "row", "cell"]),
    extras=st.sets(st.sampled_from(["labels", "title", "repeat", "gap", "summary"])),
)
def test_one_table_in_many_forms(lots, order, form, encoding, case, mark, digits, unit_in, extras):
    script = str.maketrans(DIGITS[0], DIGITS[0] if form == "pdf" else digits)

    def cell(hundredths):
        text = str(Decimal(hundredths).scaleb(-2)).replace(".", mark).translate(script)
        return text + "%" * (unit_in == "cell")

    names = [CASTOR.by_name[name].label if "labels" in extras else name for name in NAMES]
    head = [[case("sample"), *(case(name) + " (%)" * (unit_in == "heading") for name in names)]]
    head += [["", *"%%%%"]] * (unit_in == "row")
    rows = list(head)
    for number, lot in enumerate(lots):
        rows += [[""] * 5] * ("gap" in extras) + head * ("repeat" in extras and number == 1)
        rows.append([f"00{number}", *map(cell, lot)])
    rows += [["Max", *(cell(max(column)) for column in zip(*lots, strict=True))]] * (
        "summary" in extras
    )
    rows = [["Castor results", "", "", "", ""]] * ("title" in extras) + [
        [row[i] for i in order] for row in rows
    ]

    found = read(write(rows, form, encoding)).lots
    assert {
        lot.sample: tuple(lot.readings[name].value * 100 for name in NAMES) for lot in found
    } == {f"00{number}": lot for number, lot in enumerate(lots)}


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 8])):
        at, size = chance.randrange(len(data) + 1), chance.choice([1, 1, 4, 60])
        data[at : at + size] = chance.choice(
            [
                b"",
                chance.randbytes(size),
                bytes(size),
                data[at : at + size] * 2,
                *(bytes([c]) for c in b'",.\n 9-:'),
            ]
        )
    return bytes(data[: chance.randrange(len(data) + 1)] if chance.random() < 0.1 else data)


CERTIFICATE = [
    ["Parameter", "Unit", "Result", "Limit"],
    ["UHML", "mm", "29.1", "29"],
    ["CG", "", "31-1", "41-4"],
]
ORIGINALS = {
    **{
        path.name: path.read_bytes() for path in sorted([*FIXTURES.iterdir(), *WORKBOOKS.iterdir()])
    },
    "csv": b"sample,net_kg,CG,UHML,Test date\n"
    b'A,"17,000.0",31-Mar,29.1,3/4/26\nA,,31-1,<30,\nAvg,,,29.5,\n',
    "certificate.txt": makers.lined_up(CERTIFICATE),
    "ruled.pdf": makers.pdf("Sample: A", CERTIFICATE),
    "plain.pdf": makers.pdf("Sample: A", CERTIFICATE, style=[]),
}


@pytest.mark.parametrize("name", ORIGINALS)
def test_damage_is_only_ever_an_input_error(name, rounds=40):
    chance, original = random.Random(name), ORIGINALS[name]
    refused = 0
    for attempt in range(rounds):
        data = damaged(original, chance)
        if original.startswith(b"PK") and attempt % 2:  # within a part, past the checksum
            parts = makers.unzipped(original)
            part = chance.choice([p for p in parts if "sheet1" in p or p == "content.xml"])
            data = makers.zipped(parts | {part: damaged(parts[part], chance)})
        try:
            assert read(data, COTTON, sheet="Good", optional=["sheet"]).lots
        except InputError as error:
            refused += 1
            assert all(problem.file.startswith("lab") for problem in error.problems)
    assert refused


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    lots=st.lists(st.tuples(*[st.integers(1000, 4000)] * 4), min_size=2, max_size=4),
    form=st.sampled_from(makers.FORMS),
    layout=st.sampled_from(["rows", "columns", "two tables"]),
    limits=st.sampled_from(["none", "before", "after"]),
    look=st.sampled_from(["plain", "plain", "struck", "hidden", "raised"]),
    spot=st.tuples(st.integers(0, 1), st.integers(0, 3)),
    turn=st.sampled_from([0, 90, 180, 270]),
    stray=st.booleans(),
)
def test_distractions_give_the_right_result_or_a_stop_that_names_them(
    lots, form, layout, limits, look, spot, turn, stray
):
    cells = [[f"S{n}", *(str(Decimal(v).scaleb(-2)) for v in lot)] for n, lot in enumerate(lots)]
    if form in makers.LOOKS.get(look, ()):
        cells[spot[0]][spot[1] + 1] = makers.Look(cells[spot[0]][spot[1] + 1], look)
    else:
        look = "plain"
    rows = [["Sample", *NAMES], *cells]
    if layout == "columns":
        tables = [
            [
                ["Parameter", *(row[0] for row in cells)],
                *map(list, list(zip(*rows, strict=True))[1:]),
            ]
        ]
    elif layout == "two tables":
        tables = [[row[:3] for row in rows], [[row[4], row[0], row[3]] for row in rows]]
    else:
        tables = [rows]
    bounds = [["Parameter", "Unit", "Limit"], ["Oil", "%", "47.00"], ["Sand", "%", "1.00"]]
    tables = [bounds] * (limits == "before") + tables + [bounds] * (limits == "after")
    tables += [
        [["Tray", "Before", "After"], ["7", "10.21", "9.83"], ["8", "10.11", "9.72"]]
    ] * stray

    causes = {"struck": "struck out", "hidden": "hid", "raised": "raised digit"}
    try:
        file = read(makers.document(form, tables, turn))
    except InputError as error:
        assert look != "plain", str(error)
        assert causes[look] in str(error).lower()
        return
    warned = " ".join(file.warnings).lower()
    assert look != "struck"
    assert look == "plain" or causes[look] in warned
    assert ("tray" in warned) == stray
    assert stray or look != "plain" or not warned
    expected = {f"S{n}": dict(zip(NAMES, lot, strict=True)) for n, lot in enumerate(lots)}
    if look == "hidden":
        del expected[f"S{spot[0]}"][NAMES[spot[1]]]
    assert {
        lot.sample: {n: r.value * 100 for n, r in lot.readings.items()} for lot in file.lots
    } == expected


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    polls=st.lists(
        st.tuples(
            st.sampled_from(["CASTOR", "CASTOROIL", "COCUDAKL"]),
            st.sampled_from(["Deesa", "Kadi"]),
            st.integers(10, 12),
        ),
        min_size=1,
        unique=True,
    ),
    form=st.sampled_from(makers.FORMS),
    turn=st.sampled_from([0, 90]),
)
def test_other_symbols_and_centres_never_give_a_price(polls, form, turn):
    rows = [
        [symbol, centre, f"{day}-Jun-2024", f"{5000 + n}.50"]
        for n, (symbol, centre, day) in enumerate(polls)
    ]
    data = makers.document(form, [[["Symbol", "Centre", "Date", "Price"], *rows]], turn)
    ours = {int(row[2][:2]): Decimal(row[3]) for row in rows if row[:2] == ["CASTOR", "Deesa"]}
    if ours:
        records = read_spot_prices(data, "spot", specs=[CASTOR])
        assert {day.day: price for day, price in last_polls(records).items()} == ours
    else:
        with pytest.raises(InputError, match=r"not CASTOR|away from its basis centre"):
            read_spot_prices(data, "spot", specs=[CASTOR])
