"""Blank workbooks to fill in, formatted so that a spreadsheet does not change what is typed."""

import io
from collections.abc import Mapping, Sequence

from ncdex_delivery.tables.grid import letters
from ncdex_delivery.tables.vocabulary import Field, Vocabulary

GUIDE_SHEET = "How to fill"  # also how a reader knows one of these workbooks
CHECKED_ROWS = 10_000
_FORMATS = {"text": "@", "month": "@", "flag": "@", "date": "dd-mmm-yyyy", "time": "hh:mm"}
_HINTS = {
    "text": "Text",
    "decimal": "A number",
    "integer": "A whole number",
    "weight": "A weight, in the unit of the heading",
    "money": "An amount in rupees",
    "date": "A date, such as 19-Apr-2024",
    "time": "A time, such as 16:30",
    "month": "A month, such as 2024-04",
    "flag": "yes or no",
}


def blank_template(
    fields: Sequence[Field],
    *,
    title: str = "Data",
    first_column: Sequence[str] = (),
    hints: Mapping[str, str] | None = None,
) -> bytes:
    from xlsxwriter import Workbook

    target = io.BytesIO()
    vocabulary = Vocabulary(fields, {})
    with Workbook(target, {"in_memory": True}) as book:
        sheet = book.add_worksheet(title)
        guide = book.add_worksheet(GUIDE_SHEET)
        lists = book.add_worksheet("Choices")
        lists.hide()
        bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"})
        as_text = book.add_format({"num_format": "@"})
        guide.write_row(0, 0, ["Column", "What to enter"], bold)
        guide.set_column(0, 0, 44)
        guide.set_column(1, 1, 90)
        for column, field in enumerate(fields):
            heading = _heading(field, vocabulary)
            style = book.add_format({"num_format": _FORMATS.get(field.kind, "General")})
            sheet.set_column(column, column, max(14, len(heading) + 3), style)
            sheet.write_string(0, column, heading, bold)
            choices = field.choices or (("yes", "no") if field.kind == "flag" else ())
            for row, choice in enumerate(choices):
                lists.write_string(row, column, choice, as_text)
            if choices:
                source = f"=Choices!${letters(column)}$1:${letters(column)}${len(choices)}"
                rule = {"validate": "list", "source": source}
                sheet.data_validation(1, column, CHECKED_ROWS, column, rule)
            hint = "Choose from the list" if field.choices else _HINTS[field.kind]
            hint = (hints or {}).get(field.name, hint)
            guide.write_string(column + 1, 0, heading)
            guide.write_string(column + 1, 1, hint + (". Required." if field.required else "."))
        for row, text in enumerate(first_column, 1):
            sheet.write_string(row, 0, text, as_text)
        sheet.freeze_panes(1, 1)
    return target.getvalue()


def _heading(field: Field, vocabulary: Vocabulary) -> str:
    """The label with its unit, unless that would not be read back as this field."""
    unit = "kg" if field.kind == "weight" else next(iter(field.units), "")
    wanted = [field.label]
    if unit and not vocabulary.unit_in(field.label):
        wanted.insert(0, f"{field.label} ({unit})")
    return next((text for text in wanted if vocabulary.match(text).field is field), field.name)
