from datetime import date
from functools import partial

import pytest

from tests.assaying.labfiles.labs import COTTON, SUNOIL, read, readings, refusal
from tests.ncdex_delivery.tables.makers import GRID, lined_up, pdf, xlsx

TOP = ["Certificate No: QC/26/118", "Sample ID: 00123", "Date of testing: 03/04/2026"]
ROWS = [
    ["S.No.", "Test parameter", "Method", "Unit", "Result", "Limit"],
    ["1", "Oil content", "IS 3579", "%", "46.20", "47"],
    ["2", "Fotri (Husk) and damaged seeds", "Visual", "%", "2.80", "3.5"],
    ["3", "Sand, silica and stones", "IS 3579", "%", "", "1"],
    ["4", "Moisture, Max", "IS 3579", "% by mass", "<4", "6"],
    ["5", "Free fatty acids", "IS 548", "%", "1.1", "2"],
]


def aligned(side):
    return [("ALIGN", (2, 0), (-1, -1), side)]


MAKERS = {
    "ruled": lambda rows: pdf(*TOP, rows, "Authorised signatory: R. Shah"),
    "plain": lambda rows: pdf(*TOP, rows, "Authorised signatory: R. Shah", style=[]),
    "centred": lambda rows: pdf(*TOP, rows, style=aligned("CENTER")),
    "right": lambda rows: pdf(*TOP, rows, style=aligned("RIGHT")),
    "text": lambda rows: "\n".join([*TOP, ""]).encode() + lined_up(rows, str.ljust),
    "csv": lambda rows: "\n".join([*TOP, *map(";".join, rows)]),
    "xlsx": lambda rows: xlsx(Report=[*(line.split(": ") for line in TOP), [], *rows]),
}


@pytest.mark.parametrize("limit_first", [False, True])
@pytest.mark.parametrize("form", MAKERS)
def test_the_limit_is_never_the_result(form, limit_first):
    rows = [[*row[:4], row[5], row[4]] for row in ROWS] if limit_first else ROWS
    file = read(MAKERS[form](rows))
    (lot,) = file.lots
    assert readings(lot) == {"oil": "46.20", "fotri": "2.80", "moisture": "<4"}
    assert (lot.sample, lot.details["number"]) == ("00123", "QC/26/118")
    assert (lot.details["tested_on"], lot.details["method"]) == (
        date(2026, 4, 3),
        "IS 3579; Visual",
    )
    assert "Limit" in file.notes[0]
    assert "Free fatty acids" in file.notes[0]


@pytest.mark.parametrize("form", MAKERS)
def test_limits_alone_give_no_readings(form):
    rows = [ROWS[0], *([*row[:4], "", row[5]] for row in ROWS[1:])]
    assert read(MAKERS[form](rows)).lots[0].readings == {}
    assert "no " in str(refusal(MAKERS[form]([[*row[:4], row[5]] for row in ROWS])))


def test_a_reading_is_traced_to_its_place():
    assert read(pdf(ROWS)).lots[0].readings["fotri"].cell == "page 1, row 3, Result"
    (problem,) = refusal(pdf([ROWS[0], ["1", "Oil", "", "%", "147", "47"]])).problems
    assert (problem.file, problem.row, problem.column) == ("lab, page 1", 2, "Oil")


@pytest.mark.parametrize(
    "style", [GRID, *([("VALIGN", (0, 0), (-1, -1), v)] for v in ("TOP", "MIDDLE", "BOTTOM"))]
)
def test_names_that_take_two_lines(style):
    rows = [
        ["Parameter", "Result", "Specification"],
        ["Acid value", "1.2", "4.0 (Max)"],
        ["Moisture & insoluble\nimpurities", "0.20", "0.5% Max"],
        ["Argemone oil", "Negative", "Absent"],
        ["Appearance", "Does not conform", "Conforms"],
    ]
    assert readings(read(pdf(rows, style=style), SUNOIL).lots[0], SUNOIL) == {
        "acid_value": "1.20",
        "moisture_impurities": "0.20",
        "argemone": "absent",
        "appearance": "does not conform",
    }


def test_the_second_line_of_a_name_can_change_its_meaning():
    rows = [["Parameter", "Result"], ["Micronaire", "4.1"], ["Trash\narea", "0.4"]]
    data = pdf(rows, style=[("VALIGN", (0, 0), (-1, -1), "TOP")])
    assert list(read(data, COTTON).lots[0].readings) == ["micronaire"]


def test_a_sample_column_gives_several_lots():
    lots = read("sample,test,result\nA,oil,47\nB,oil,48\nA,sand,0.5\n").lots
    assert [(lot.sample, readings(lot)) for lot in lots] == [
        ("A", {"oil": "47.00", "sand": "0.50"}),
        ("B", {"oil": "48.00"}),
    ]


def test_rows_and_columns_can_be_mapped():
    reader = partial(read, "Parameter,Lab figure,Limit\nFat,47.5,47\n")
    mapping = {"labfigure": "result", "row-fat": "oil"}
    assert readings(reader(mapping=mapping).lots[0]) == {"oil": "47.50"}


@pytest.mark.parametrize(
    ("text", "mapping", "cause"),
    [
        ("Parameter,Result\noil,47\noil,48\n", {}, "given twice"),
        ("Parameter,Result\noil,47\nOil content,48\n", {}, "both give oil"),
        ("Parameter,Result,Result\noil,47,48\n", {}, "both give result"),
        ("Parameter,Value,Ours\noil,47,48\n", {}, "could be here or under Ours"),
        ("Parameter,Limit\noil,47\n", {"limit": "result"}, "limits cannot be the result"),
        ("Parameter,Unit,Result\nsand,ppm,0.5\n", {}, "the unit ppm"),
        ("Sample: A\nParameter,Result\noil,47\nSample: B\nsand,1\n", {}, "more than one sample"),
    ],
)
def test_refusals(text, mapping, cause):
    assert cause in str(refusal(text, mapping=mapping))
