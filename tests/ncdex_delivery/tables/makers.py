"""Small made-up files in each format."""

import io
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import getSampleStyleSheet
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
