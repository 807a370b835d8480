"""Finding the table in a file: its sheet, and the rows and columns that make it up."""

from collections.abc import Sequence

from ncdex_delivery.errors import Problem
from ncdex_delivery.tables.asides import is_figure
from ncdex_delivery.tables.formats.detect import open_sheets
from ncdex_delivery.tables.grid import Sheet, cells_at
from ncdex_delivery.tables.layout.headings import name_columns, refuse_doubles
from ncdex_delivery.tables.layout.joining import belongs, join, merit, set_aside
from ncdex_delivery.tables.layout.looks import fill_merged
from ncdex_delivery.tables.layout.parts import Part, heading_row, split
from ncdex_delivery.tables.layout.qualifiers import apply_qualifiers
from ncdex_delivery.tables.layout.rows import sort_rows
from ncdex_delivery.tables.layout.table import Table, examples
from ncdex_delivery.tables.reading import Progress, ReadOptions, Survey, TableError, listed, quoted
from ncdex_delivery.tables.vocabulary import HEADING_WITHIN, Field, Vocabulary
from ncdex_delivery.tables.writing.templates import GUIDE_SHEET


def find_table(
    data: bytes,
    name: str,
    fields: Sequence[Field],
    options: ReadOptions,
    progress: Progress | None = None,
    subtotals: bool = False,
) -> Table:
    """With `subtotals`, rows come in groups, and statistics may follow any group."""
    return lay_out(open_table(data, name, fields, options, progress), subtotals)


def open_table(
    data: bytes, name: str, fields: Sequence[Field], options: ReadOptions, progress: Progress | None
) -> Table:
    """The sheet to read, with no columns yet."""
    vocabulary = Vocabulary(fields, options.mapping, options.headings)
    sheets = open_sheets(data, name, vocabulary, options, progress)
    sheet = _choose_sheet(sheets, name, vocabulary, options)
    table = Table(name, sheet, [s.name for s in sheets if s.name], vocabulary, options)
    table.notes += sheet.notes
    table.warnings += sheet.warnings
    _account_for_sheets(table, [s for s in sheets if s is not sheet])
    if not sheet.rows:
        table.problem("the sheet is empty" if sheet.name else "the file is empty")
        table.check()
    return table


def lay_out(table: Table, subtotals: bool) -> Table:
    above, *parts = split(table)
    table.aside += above.rows
    top = min(part.first for part in parts if part.headings)
    found = [(_read_part(table, part, top, subtotals), part) for part in parts if part.headings]
    main, main_part = max(found, key=lambda each: merit(*each))
    read = [
        each
        for each, part in found
        if each is main or (each.at and not part.caption and belongs(main, each))
    ]
    table.heading_at = read[0].heading_at
    table.columns = read[0].columns
    table.at = read[0].at
    table.summaries = read[0].summaries
    for each, part in found:
        table.aside += each.aside
        table.mapped |= each.mapped
        if not any(each is other for other in read):
            set_aside(table, each, part)
            continue
        if each is not read[0]:
            join(table, each)
        if len(read) > 1:
            refuse_doubles(each)
        table.adopt(each)
    if len(read) > 1:
        table.notes.append(
            f"Read the tables at {table.places(each.heading_at for each in read)}, each under "
            "its own headings."
        )
    if main_part.caption:
        table.warnings.append(
            f"The figures stand under {quoted(main_part.caption)}. Check that they are results."
        )
    for part in parts:
        if part.caption and not part.headings:
            table.warnings.append(
                f"The rows under {quoted(part.caption)} are taken for limits, and are not read."
            )
        elif not part.headings:
            table.aside += part.rows
    return table


def _read_part(whole: Table, part: Part, top: int, subtotals: bool) -> Table:
    sheet = whole.sheet
    table = Table(whole.file, sheet, whole.sheets, whole.vocabulary, whole.options, part.first)
    inside = [at for at in part.rows if at not in sheet.outside] if sheet.outside else part.rows
    width = 0 if sheet.delimiter else max((len(sheet.rows[at]) for at in inside), default=0)
    headings = part.headings + [""] * (width - len(part.headings))
    table.columns = name_columns(table, headings)
    table.aside += [at for at in part.rows if at in sheet.outside] if sheet.outside else []
    sort_rows(table, top, subtotals, inside)
    rows = [sheet.rows[at] for at in table.at]
    for column in table.columns:
        column.at = table.at
        column.cells = cells_at(rows, column.index)
    fill_merged(table)
    for column in table.columns:
        column.examples = examples(column.cells)
    table.columns = [c for c in table.columns if headings[c.index] or c.examples]
    apply_qualifiers(table)
    return table


def _account_for_sheets(table: Table, others: list[Sheet]) -> None:
    if offered := [sheet.name for sheet in others if _is_offered(sheet)]:
        table.notes.append(f"Read sheet {table.sheet.name}, and not {listed(offered)}.")
    for sheet in others if not table.options.sheet else ():
        figures = sum(is_figure(cell) for row in sheet.rows[:HEADING_WITHIN] for cell in row)
        if figures > 1 and sheet.name != GUIDE_SHEET:
            hidden = " is hidden. It" if sheet.hidden else ""
            table.warnings.append(
                f"Sheet {sheet.name}{hidden} holds figures, and is not read. If sheet "
                f"{table.sheet.name} is the one meant, choose it."
            )


def _is_offered(sheet: Sheet) -> bool:
    return bool(sheet.rows) and not sheet.hidden and sheet.name != GUIDE_SHEET


def _choose_sheet(
    sheets: list[Sheet], file: str, vocabulary: Vocabulary, options: ReadOptions
) -> Sheet:
    names = [sheet.name for sheet in sheets if sheet.name]
    asked = options.sheet
    if not names:
        if asked and "sheet" not in options.optional:
            raise TableError(
                Problem(f"there is no sheet {quoted(asked)}: this is not a workbook", file=file)
            )
        return sheets[0]
    if asked:
        fitting = [s for s in sheets if s.name.strip().casefold() == asked.strip().casefold()]
        fault = f"there is no sheet {quoted(asked)}; the sheets are {listed(names)}"
    else:
        offered = list(filter(_is_offered, sheets)) or sheets[:1]
        found = [(sheet, *heading_row(sheet, vocabulary)) for sheet in offered]
        enough = min(2, max(score for _, _, score in found))
        headed = [(sheet, at) for sheet, at, score in found if score >= enough]
        fitting = [sheet for sheet, at in headed if len(sheet.rows) > at + 1] or [headed[0][0]]
        fault = (
            f"more than one sheet could be meant; choose one of {listed(s.name for s in fitting)}"
        )
    if len(fitting) != 1:
        raise TableError(Problem(fault, file=file), Survey([], names, "", sheets[0].layout))
    return fitting[0]
