"""Small made-up files in each format."""

import io
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape

import docx
import xlsxwriter
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

GRID = [("GRID", (0, 0), (-1, -1), 0.5, "black")]


def xlsx(hidden=(), **sheets):
    """A cell is a value, or (value, number format), or (formula, number format, result)."""
    target = io.BytesIO()
    with xlsxwriter.Workbook(target, {"in_memory": True}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            if title in hidden:
                sheet.hide()
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    value, pattern, *result = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(r, c, value, book.add_format({"num_format": pattern}), *result)
    return target.getvalue()


def zipped(parts):
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return target.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(data, old, new, part="xl/worksheets/sheet1.xml"):
    parts = unzipped(data)
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


def ods_row(cells, attributes=""):
    """A cell is text, or its own XML."""
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    inner = "".join(c if c.startswith("<table:") else text.format(escape(c)) for c in cells)
    return f"<table:table-row {attributes}>{inner}</table:table-row>"


def ods(*rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(row if isinstance(row, str) else ods_row(row) for row in rows)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def pdf(*parts, style=GRID, **table):
    """A text is a paragraph, a list of rows is a table, and anything else is drawn as it is."""
    target, body = io.BytesIO(), getSampleStyleSheet()["BodyText"]
    story = [
        Paragraph(part, body)
        if isinstance(part, str)
        else Table(part, style=style, **table)
        if isinstance(part, list)
        else part
        for part in parts
    ]
    SimpleDocTemplate(target, pagesize=landscape(A4), invariant=True).build(story)
    return target.getvalue()


def lined_up(rows, align=str.rjust):
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    lines = ("".join(map(align, row, widths)).rstrip() for row in rows)
    return "\n".join(lines).encode()


FORMS = ["csv", "print", "xlsx", "html", "docx", "ruled", "unruled"]
LOOKS = dict.fromkeys(("struck", "hidden", "raised"), FORMS[2:])


class Look(NamedTuple):
    """A figure that is struck out, hidden, or has a raised 1 after it."""

    text: str
    look: str


def document(form, tables, turn=0):
    """Tables one after another. In a PDF each has a page, and the last is turned."""
    if form == "csv":
        return "\n\n".join("\n".join(map(",".join, rows)) for rows in tables).encode()
    if form == "print":
        return b"\n\n".join(map(lined_up, tables))
    if form in ("ruled", "unruled"):
        return _pages(tables, form == "ruled", turn)
    return {"xlsx": _workbook, "html": _web_page, "docx": _word_file}[form](tables)


def _looks(row):
    return [cell if isinstance(cell, Look) else Look(cell, "") for cell in row]


def _workbook(tables):
    target = io.BytesIO()
    with xlsxwriter.Workbook(target, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        styles = {"struck": {"font_strikeout": 1}, "hidden": {"font_color": "white"}}
        for r, row in enumerate(row for rows in tables for row in [*rows, []]):
            for c, (text, look) in enumerate(_looks(row)):
                if look == "raised":
                    sheet.write_rich_string(r, c, text, book.add_format({"font_script": 1}), "1")
                else:
                    sheet.write(
                        r, c, float(text) if look else text, book.add_format(styles.get(look))
                    )
    return target.getvalue()


def _web_page(tables):
    tags = {
        "": "{}",
        "struck": "<s>{}</s>",
        "hidden": "<i hidden>{}</i>",
        "raised": "{}<sup>1</sup>",
    }
    return "".join(
        "<table>{}</table>".format(
            "".join(
                "<tr>" + "".join("<td>" + tags[k].format(t) for t, k in _looks(row)) for row in rows
            )
        )
        for rows in tables
    ).encode()


def _word_file(tables):
    file, target = docx.Document(), io.BytesIO()
    for rows in tables:
        for row, made in zip(rows, file.add_table(len(rows), len(rows[0])).rows, strict=True):
            for (text, look), cell in zip(_looks(row), made.cells, strict=True):
                font = cell.paragraphs[0].add_run(text).font
                font.strike, font.hidden = look == "struck", look == "hidden"
                if look == "raised":
                    cell.paragraphs[0].add_run("1").font.superscript = True
        file.add_paragraph()
    file.save(target)
    return target.getvalue()


def _pages(tables, ruled, turn):
    target = io.BytesIO()
    canvas = Canvas(target, (800, 800), invariant=True)
    for rows in tables:
        canvas.translate(400, 400)
        canvas.rotate(turn if rows is tables[-1] else 0)
        for r, row in enumerate(rows):
            for c, (text, look) in enumerate(_looks(row)):
                x, y = 110 * c - 300, 300 - 24 * r
                end = x + canvas.stringWidth(text)
                canvas.drawString(x, y, text, mode=3 if look == "hidden" else 0)
                if look == "struck":
                    canvas.line(x, y + 4, end, y + 4)
                if look == "raised":
                    canvas.drawString(end, y + 4, "1")
                if ruled:
                    canvas.rect(x - 5, y - 8, 110, 24)
        canvas.showPage()
    canvas.save()
    return target.getvalue()
