"""Work that is done a column at a time gives what it would give a cell or a row at a time."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ncdex_delivery.errors import InputError
from ncdex_delivery.tables import Field, read_records, write_csv
from ncdex_delivery.tables.layout import rows as row_sorting
from ncdex_delivery.tables.values import columns
from ncdex_delivery.tables.values.cells import parse_text

FIELDS = [
    Field("sample", "Sample", "text", role="identifier"),
    Field("bale", "Bale", "text", role="identifier"),
    Field("net_kg", "Net weight", "weight"),
    Field("oil", "Oil", "decimal"),
]
HEADINGS = ["Sample", "Bale", "Net weight", "Oil", "Other"]
CELLS = [
    *("", "-", "S1", "S-2", "47.5", "12", "Title", "Avg", "Avg51-5", "Q99", "n", "Lot 4 average"),
    *("Note:", "Note: wet", "# wet", "Page1", "Limits", "Three plain words", "_"),
]
WEIGHTS = ["", "0", "5000", "4970.0005", "4970.125", "1.250", "1,250", "47,5", "5 MT", "-1", "x"]


def outcome(lines):
    try:
        return repr(read_records("\n".join(map(";".join, lines)).encode(), "f", FIELDS))
    except InputError as error:
        return str(error)


@given(
    st.sampled_from([[], [["Title"]], [["Title", "12"]]]),
    st.permutations(HEADINGS),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=5), min_size=1, max_size=4),
)
def test_a_row_that_is_not_looked_at_closely_would_have_been_data(title, headings, rows):
    lines = [*title, headings, *rows]
    quick = outcome(lines)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(row_sorting, "_doubtful", lambda table, within, *_: within)
        assert outcome(lines) == quick


@given(
    st.sampled_from(["", " (kg)", " (quintals)", " (MT)", " (lbs)"]),
    st.lists(st.tuples(st.sampled_from(WEIGHTS), st.sampled_from(["47", "47,5", "1,250"]))),
)
def test_bare_weights_are_read_as_any_others(unit, rows):
    lines = [("Sample", f"Net weight{unit}", "Oil"), *(("S1", *row) for row in rows)]
    quick = outcome(lines)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(columns, "bare_numbers", lambda cells: [])
        assert outcome(lines) == quick


@given(st.text(st.characters(max_codepoint=127)))
def test_plain_text_is_read_as_it_is_after_a_space(rest):
    assert parse_text(f"S{rest}") == parse_text(f" S{rest}")


@pytest.mark.parametrize(
    ("column", "written"),
    [
        (["a", " =1"], ["a", "' =1"]),
        ([Decimal("-0.50"), None, -3], ["-0.50", "", "-3"]),
        ([Decimal("1E+3"), Decimal("1E-7")], ["1000", "0.0000001"]),
        ([1, True], ["1", "yes"]),
        ([Decimal(-1), "-1"], ["-1", "'-1"]),
    ],
)
def test_one_odd_value_in_a_column_is_written_with_care(column, written):
    text = b"".join(write_csv(["n", "v"], [("x", value) for value in column])).decode()
    assert text.splitlines()[1:] == [f"x,{cell}" for cell in written]


def test_rows_of_different_lengths_are_written_whole():
    text = b"".join(write_csv(["a"], [["x"], [], ["y", "=z"]])).decode()
    assert text.splitlines()[1:] == ["x", "", "y,'=z"]
