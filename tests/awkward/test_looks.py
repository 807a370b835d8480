"""The reader takes what a person sees, in every format that has a look."""

import io

import docx
import pytest
from reportlab.pdfgen.canvas import Canvas

from ncdex_delivery.errors import InputError
from tests.assaying.labfiles.labs import COTTON, read, readings, refusal
from tests.ncdex_delivery.tables.makers import GRID, edited, pdf, xlsx
from tests.ncdex_delivery.tables.test_workbooks import FIXTURES

HEAD = ["Sample", "Oil", "Fotri", "Sand", "Moisture"]
KINDS = pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])


@KINDS
@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("struck", "row 2, column Oil: '47.5' is struck out"),
        ("part struck", "row 2, column Oil: '47.5' is struck out"),
        ("hidden row", "row 3: the row is hidden"),
        ("hidden column", "column B is hidden"),
        ("blanked", "row 2, column Sand: the cell holds a figure that its format or colour hides"),
        ("merged across", "row 2, column Fotri: the cell is merged with Sand"),
    ],
)
def test_what_stops_a_workbook(kind, sheet, cause):
    assert cause in str(refusal((FIXTURES / f"looks.{kind}").read_bytes(), sheet=sheet))


@KINDS
@pytest.mark.parametrize(
    ("sheet", "name", "values", "warning"),
    [
        ("raised", "moisture", ["6.00", "4.60"], "raised digit"),
        ("bound", "sand", [">1", "0.60"], None),
        ("condition", "sand", ["<0.1", "0.60"], None),
        ("zero", "sand", ["ND", "0.60"], None),
        ("merged down", "moisture", ["4.50", "4.50"], "merged cell"),
        (
            "comment",
            "oil",
            ["47.50", "47.80"],
            "B2 has a comment, which is not read: 'Should be 46.2",
        ),
    ],
)
def test_what_a_workbook_shows(kind, sheet, name, values, warning):
    file = read((FIXTURES / f"looks.{kind}").read_bytes(), sheet=sheet)
    assert [readings(lot)[name].replace(".0", "") for lot in file.lots] == [
        v.replace(".0", "") for v in values
    ]
    assert [warning in text for text in file.warnings] == ([True] if warning else [])


def test_a_hidden_column_can_be_ignored():
    file = read((FIXTURES / "looks.xlsx").read_bytes(), sheet="hidden column", mapping={"Oil": ""})
    assert "oil" not in file.lots[0].readings


def test_a_format_can_scale_a_weight_and_a_dash_can_be_zero():
    rows = [["Sample", "Sand", "Net"], ["S1", (0, '0.0;-0.0;"-"'), (5000, '0.000, "MT"')]]
    (lot,) = read(xlsx(Data=rows)).lots
    assert (lot.readings["sand"].value, lot.net_kg) == (0, 5000)


def test_excels_escapes_are_undone():
    data = xlsx(Data=[["Sample", "Oil", "Remarks"], ["S1", 47.5, "one|two _x0041_"]])
    data = edited(data, b"|", b"_x000D_\n", "xl/sharedStrings.xml")
    assert read(data).lots[0].details["remarks"] == "one\ntwo _x0041_"


def test_another_sheet_with_figures_is_a_warning_until_one_is_chosen():
    data = xlsx(hidden=["Old"], Data=[HEAD, ["S1", 47.5]], Old=[HEAD, ["S1", 46.2, 1.5]])
    assert "Sheet Old is hidden" in read(data).warnings[0]
    assert read(data, sheet="Data").warnings == []


def page(cells):
    rows = "".join(f"<td>{heading}" for heading in HEAD)
    return f"<style>.gone {{display: none}}</style><table><tr>{rows}{cells}</table>"


def test_web_pages():
    file = read(
        page(
            "<tr><td>S1<td>47.5<td>1.5<td>&lt;0.1<td "
            "rowspan=2>6.0<sup>1</sup><tr><td>S2<td>48<td>1<td>0.5<tr "
            "class=gone><td>S3<td>40.5"
        )
    )
    assert [readings(lot)["moisture"] for lot in file.lots] == ["6.00", "6.00"]
    assert all(cause in " ".join(file.warnings) for cause in ("S3 40.5", "merged", "raised"))
    assert "struck out" in str(refusal(page("<tr><td>S1<td><del>47.5</del> 46.2")))


def word_file(change):
    document, target = docx.Document(), io.BytesIO()
    document.sections[0].header.paragraphs[0].text = "Sample ID: S1"
    table = document.add_table(3, 2)
    for row, texts in zip(
        table.rows, [("Parameter", "Result"), ("Oil", "47.5"), ("Moisture", "6.0")], strict=True
    ):
        row.cells[0].text, row.cells[1].text = texts
    change(table.cell(2, 1).paragraphs[0])
    document.save(target)
    return target.getvalue()


def test_word_files():
    for look, cause in (("superscript", "raised digit"), ("hidden", "Hidden text")):
        file = read(word_file(lambda cell, look=look: setattr(cell.add_run("1").font, look, True)))
        assert (file.lots[0].sample, readings(file.lots[0])["moisture"]) == ("S1", "6.00")
        assert cause in file.warnings[0]
    assert "struck out" in str(
        refusal(word_file(lambda cell: setattr(cell.runs[0].font, "strike", True)))
    )


def drawn(extra, turn=0):
    """A certificate with no rules, whose oil stands at 300, 640."""
    target = io.BytesIO()
    canvas = Canvas(target, (800, 800))
    canvas.translate(400, 400), canvas.rotate(turn), canvas.translate(-400, -400)
    for y, (name, value) in zip(
        (660, 640, 620), [("Parameter", "Result"), ("Oil", "47.5"), ("Sand", "0.5")], strict=True
    ):
        canvas.drawString(100, y, name)
        canvas.drawString(300, y, value)
    extra(canvas)
    canvas.save()
    return target.getvalue()


def patched(canvas):
    canvas.setFillGray(1)
    canvas.rect(295, 635, 40, 17, stroke=0, fill=1)
    canvas.setFillGray(0)
    canvas.drawString(300, 640, "46.2")


def white(canvas):
    canvas.setFillGray(1)
    canvas.drawString(324, 640, "9")


def lettered(canvas):
    canvas.setFontSize(8)
    canvas.drawString(323.5, 644, "a")


def stamped(canvas):
    canvas.rotate(45)
    canvas.drawString(600, 100, "CANCELLED")


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
@pytest.mark.parametrize(
    ("extra", "oil", "warning"),
    [
        (lambda canvas: canvas.line(300, 638.5, 325, 638.5), "47.50", None),
        (lettered, "47.50", None),
        (patched, "46.20", "hidden text, which is left out: '47.5'"),
        (white, "47.50", "hidden text"),
        (lambda canvas: canvas.drawString(324, 640, "9", mode=3), "47.50", "hidden text"),
        (lambda canvas: canvas.drawString(323.5, 644, "9"), "47.50", "raised digit"),
        (lambda canvas: canvas.textAnnotation("Oil is 46.2"), "47.50", "has a note"),
        (stamped, "47.50", "CANCELLED"),
    ],
)
def test_what_a_pdf_shows(extra, oil, warning, turn):
    file = read(drawn(extra, turn))
    assert readings(file.lots[0]) == {"oil": oil, "sand": "0.50"}
    assert [warning in text for text in file.warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    "extra",
    [
        lambda canvas: canvas.line(298, 644, 326, 644),
        lambda canvas: canvas.line(298, 638, 326, 650),
        lambda canvas: canvas.rect(298, 643.5, 28, 0.6, stroke=0, fill=1),
        lambda canvas: canvas.drawString(306.7, 640, "6"),
    ],
)
def test_what_stops_a_pdf(extra):
    with pytest.raises(InputError, match="struck out or printed over"):
        read(drawn(extra))


def test_a_lot_merged_down_a_pdfs_column():
    rows = [["Lot", "Bale", "UHML"], ["A", "1", "29.0"], ["", "2", "30.0"], ["B", "3", "28.5"]]
    lots = read(pdf(rows, style=[*GRID, ("SPAN", (0, 1), (0, 2))]), COTTON).lots
    assert [(lot.sample, lot.rows) for lot in lots] == [("A", 2), ("B", 1)]
