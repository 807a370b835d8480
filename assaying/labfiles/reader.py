"""A lab file, from bytes to lots."""

from collections.abc import Mapping

from assaying.labfiles.averages import check_summaries
from assaying.labfiles.certificates import turn_certificate
from assaying.labfiles.columns import doubt_rows_of_limits, read_lab_columns, refuse_coded
from assaying.labfiles.fields import CERTIFICATE_COLUMNS, asides, file_fields
from assaying.labfiles.lists import read_list
from assaying.labfiles.lots import LabFile, many_row_lots, refuse_repeats, single_row_lots
from assaying.labfiles.margins import read_margin
from assaying.labfiles.pooling import doubt_pooling
from assaying.labfiles.relations import check_lots, check_rows
from assaying.labfiles.supplied import parse_supplied, supply
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.vocabulary import other_goods_in
from ncdex_delivery.tables.layout.headings import all_headings, refuse_doubles
from ncdex_delivery.tables.layout.leftovers import account_for
from ncdex_delivery.tables.layout.locate import lay_out, open_table
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import AS_FOUND, Progress, ReadOptions, listed, quoted
from ncdex_delivery.tables.writing.templates import GUIDE_SHEET


def read_lab_file(
    data: bytes,
    name: str,
    spec: Specification,
    options: ReadOptions = AS_FOUND,
    supplied: Mapping[str, str] | None = None,
    progress: Progress | None = None,
    *,
    traced: bool = True,
) -> LabFile:
    """Unless `traced`, readings do not name their cells, so that rows can share them."""
    many = spec.sampling.rows == "many"
    table = open_table(data, name, [*file_fields(spec), *asides(spec)], options, progress)
    if not read_list(table, spec):
        lay_out(table, subtotals=many)
    _settle_columns(table, spec)
    _check_commodity(table, spec)
    if GUIDE_SHEET in table.sheets:
        _pass_over_unfilled(table)
    sample, details = read_margin(table)
    added = parse_supplied(table, spec, supplied or {})
    columns = read_lab_columns(table, spec, traced)
    if sample:
        columns.samples = [sample] * len(table.at)
    if not many and len(table.at) > 1 and not ("sample" in table.used and any(columns.samples)):
        table.problem(
            f"there are {len(table.at):,} rows but no sample column to tell them apart",
            table.heading_at,
        )
    elif not many:
        refuse_repeats(table, columns.samples)
    else:
        doubt_pooling(table, columns.samples)
    check_rows(table, spec, columns)
    doubt_rows_of_limits(table, spec, columns)
    account_for(table)
    table.check()
    table.forget_cells()

    if many:
        lots = many_row_lots(table, spec, columns, progress)
    else:
        lots = single_row_lots(table, columns, progress)
    if details:
        for lot in lots:
            lot.details = details | lot.details
    check_summaries(table, spec, columns, lots)
    supply(table, lots, added)
    check_lots(table, spec, lots)
    table.check()
    table.note_ignored()
    return LabFile(lots, table.survey(), table.notes, table.warnings)


def _settle_columns(table: Table, spec: Specification) -> None:
    beside = [column for name, column in table.used.items() if name in spec.by_name]
    names = table.used["parameter"].examples if table.listing else []
    if table.listing and (not beside or any(map(table.vocabulary.names_value, names))):
        for column in beside:  # such as the marks that the goods earn for each character
            column.field = None
            column.note = "it is given beside each parameter"
        turn_certificate(table)
    else:
        for column in table.columns:
            if column.field in CERTIFICATE_COLUMNS:
                column.field = None
    refuse_coded(table, spec)
    refuse_doubles(table)
    if not spec.measured.keys() & table.used.keys():
        table.problem(
            f"no heading names a reading of {spec.title} ({listed(spec.measured, 12)}); "
            f"the headings are {all_headings(table)}",
            table.heading_at,
        )
        table.check()
    if not table.at:
        table.problem("there are no rows under the headings", table.heading_at)
        table.check()


def _pass_over_unfilled(table: Table) -> None:
    """Our template lists every sample that awaits a result, and a lab may do only some."""
    others = [column.cells for name, column in table.used.items() if name != "sample"]
    filled = [any(cells) for cells in zip(*others, strict=True)]
    if not any(filled):
        table.problem("the template has not been filled in", table.heading_at)
        table.check()
    if all(filled):
        return
    unfilled = (at for at, kept in zip(table.at, filled, strict=True) if not kept)
    table.notes.append(f"Passed over, as not filled in: {table.places(unfilled)}.")
    table.keep(filled)


def _check_commodity(table: Table, spec: Specification) -> None:
    if names := listed(map(quoted, other_goods_in(table, spec))):
        table.warnings.append(f"The file names the goods {names}, and is read as {spec.name}.")
