"""Every table, column and line that holds figures is read, or set aside for a known reason."""

import pytest

from tests.assaying.labfiles.labs import COTTON, JUTE, SUNOIL, read, readings, refusal
from tests.ncdex_delivery.tables.makers import lined_up, pdf

S1 = {"oil": "47.50", "sand": "0.50"}
LIST = "Parameter,Result\nOil,47.5\nSand,0.5\n"
WIDE = "Sample,Oil,Sand\nS1,47.5,0.5\n"


def found(file, spec=None):
    return {lot.sample: readings(lot, *filter(None, [spec])) for lot in file.lots}


@pytest.mark.parametrize(
    "text",
    [
        "Oil content: 47.5 %\nSand = 0.5\n",
        "Oil content ........ 47.5 %\nSand     0.5    1.0 max\n",
        "1,Oil,%,47.5\n2,Sand,%,0.5\n",
        "Oil,47.5,Sand,0.5\n",
        "Parameter,Unit,Limit\nMoisture,%,6\n\n" + LIST,
        LIST + "Parameter,Max\nMoisture,6\n",
        LIST + "\nItem,Specification\nMoisture,6\n",
        "Parameter,Result\nOil,47.5\nResult,Parameter\n0.5,Sand\n",
        "S.No,Parameter,,Limit,Result\n1,Oil,>,47,47.5\n2,Sand,<,1,0.5\n",
        "Parameter,Result,Uncertainty\nOil (IS 3579),47.5 (±0.2),0.2\nSand,0.5*,0.1\nFFA,1.1,0.1\n",
        "Oil %,,Sand %,\nLimit,Result,Result,Max\n47,47.5,0.5,1\n",
        "Oil (%) Limit,Oil (%) Result,Sand result\n47,47.5,0.5\n",
        "Sr,Quality parameters,\n,Oil,Sand\n,%,%\n1,47.5,0.5\n",
        "Parameter,S1\nOil,47.5 ± 0.3\nSand,0.5 ± 0.1\nFFA,1.1 ± 0.1\n",
        "1. Oil content : 47.5 % (Min 47)\n2. Sand : 0.5 % (1.0 max)\n",
        "Oil % by NMR,Sand (IS 3579:1966) %,Oil method\n47.5,0.5,3579\n",
    ],
)
def test_one_certificate_in_many_layouts(text):
    file = read(text)
    assert (list(found(file).values()), file.warnings) == ([S1], [])


@pytest.mark.parametrize(
    "text",
    [
        "Sample,Oil\nS1,47.5\nS2,46\n\nSample,Sand\nS2,1\nS1,0.5\n",
        WIDE + "Sand,Sample,Oil\n1,S2,46\n",
        "Sample ID,S1,S2\nOil,47.5,46\nSand,0.5,1\n",
        "Parameter,Limit,S1,S2\nOil,47,47.5,46\nSand,1,0.5,1\n",
        "Parameter,Result,Result\nSample no,S1,S2\nOil,47.5,46\nSand,0.5,1\n",
        "Parameter,S1\nOil,47.5\nSand,0.5\n\nParameter,S2\nOil,46\nSand,1\n",
    ],
)
def test_two_samples_in_many_layouts(text):
    file = read(text)
    assert (found(file), file.warnings) == ({"S1": S1, "S2": {"oil": "46.00", "sand": "1.00"}}, [])


def test_a_reading_from_a_later_table_is_traced_to_its_own_cell():
    lot = read("Sample,Oil\nS1,47.5\n\nSand,Sample\n0.5,S1\n").lots[0]
    assert {name: reading.cell for name, reading in lot.readings.items()} == {
        "oil": "B2",
        "sand": "A5",
    }


@pytest.mark.parametrize(
    "make", [lambda rows: pdf(rows), lambda rows: pdf(rows, style=[]), lined_up]
)
def test_printed_lists_and_columns_of_samples(make):
    assert found(read(make([["Sample ID", "S1"], ["Oil content", "47.5"], ["Sand", "0.5"]]))) == {
        "S1": S1
    }
    rows = [["Parameter", "101", "102"], ["Oil content", "47.5", "47.5"], ["Sand", "0.5", "0.5"]]
    assert found(read(make(rows))) == {"101": S1, "102": S1}


def test_lists_of_words():
    assert found(read("Sample,J1\nStrength,Good\nColour,Good\n", JUTE), JUTE) == {
        "J1": {"strength": "good", "colour": "good"}
    }
    text = "Parameter,Result\nAcid value,1.2\n\nRancidity,Absent\nIodine value,130\n"
    assert len(read(text, SUNOIL).lots[0].readings) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Sample,Oil,Sand,Revised\nS1,47.5,0.5,46.2\n", "unknown heading are not read: Revised"),
        (LIST + "Oil (dry basis),49.1\n", "may give Oil content"),
        (LIST + "\nContract limits\nMoisture,6\n", "taken for limits"),
        ("Oil,47.5\nSand,0.5\nLimits\nMoisture,6\n", "taken for limits"),
        (WIDE + "\nTray,Before,After\n1,10.2,9.8\n2,10.1,9.7\n", "holds figures, and is not read"),
        (WIDE + "Note: oil corrected to 46.2\n", "oil corrected to 46.2"),
        ("Moisture: 7.5 %\n" + WIDE, "Moisture: 7.5"),
        ("Commodity: Castor oil\n" + WIDE, "names the goods 'Castor oil'"),
        ("Sample ID: S9\n" + WIDE, "also names sample 'S9'"),
        ("Sample,Oil,Sand,Remarks\nS1,47.5,0.5,Oil on retest 46.2\n", "Remarks may bear"),
        ("Parameter,Result,Remarks\nOil,47.5,on dry basis\nSand,0.5,\n", "Remarks may bear"),
        ("Description: Castor de-oiled cake\n" + LIST, "names the goods 'Castor de-oiled cake'"),
        ("Results on dry basis\n" + WIDE, "dry basis"),
    ],
)
def test_what_is_not_explained_is_a_warning(text, cause):
    file = read(text)
    assert list(found(file).values()) == [S1]
    assert cause in " ".join(file.warnings)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Oil,47.5,47\nSand,0.5,1\n", "no heading says which"),
        ("Item,Limit\nOil,47\nSand,1\n", "may be limits"),
        ("Parameter,Trial 1,Trial 2\nOil,47.5,47.7\n", "no column of results"),
        ("Parameter,Flag,Result\nOil,J,47.5\n", "'j' is not understood"),
        ("Sample,Oil,Flag,Sand\nS1,47.5,<,0.5\n", "not clear which"),
        ("Sample,Oil,Status\nS1,47.5,Cancelled\n", "marked 'Cancelled'"),
    ],
)
def test_what_could_be_read_in_two_ways_is_an_error(text, cause):
    assert cause in str(refusal(text))


def test_signs_and_units_in_columns_of_their_own():
    assert found(read("Sample,Oil,,Sand,Oil flag\nS1,47,>,1,<\n")) == {
        "S1": {"oil": "<47", "sand": ">1"}
    }
    assert read("Sample,Oil,Net weight,Unit\nS1,47,49.7,Qtl\n").lots[0].net_kg == 4970


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Mark,Bale,UHML\nA,1,30.8\nA,2,30.8\nB,3,27.4\nB,4,27.4\n", "Mark differs"),
        ("Bale,UHML\n1,30.8\nAverage,30.8\n2,27.4\nAverage,27.4\n", "parted by row 3"),
        ("Sample,Lot,UHML\nS1,7,30.8\nS1,8,27.4\n", "Lot differs"),
        ("Bale,UHML,Mic\n1,30.8,4\nSecond truck from Kadi\n2,27.4,4\n", "parted by row 3"),
    ],
)
def test_lots_are_not_pooled_silently(text, cause):
    assert cause in " ".join(read(text, COTTON).warnings)


def test_a_length_in_32nds():
    assert readings(read("Staple (32nds)\n34\n35\n", COTTON).lots[0], COTTON) == {"staple": "27.38"}


@pytest.mark.parametrize("label", ["Average", "Average (2)", "Avg. of 2 bales", "Lot 41 Average"])
def test_an_average_is_no_bale_however_it_is_worded(label):
    file = read(f"Bale,UHML,Mic\n101,29,4\n102,30,4\n{label},29.5,4\n", COTTON)
    assert (file.lots[0].rows, file.warnings, file.lots[0].warnings) == (2, [], [])


@pytest.mark.parametrize("label", ["Limit", "Spec 29 mm", "NCDEX Spec"])
def test_a_row_of_limits_is_no_bale_or_sample(label):
    (lot,) = read(f"Bale,UHML,Mic\n{label},29,4\n101,27.8,4\n", COTTON).lots
    assert readings(lot, COTTON)["staple"] == "27.80"
    assert found(read(WIDE.replace("\n", f"\n{label},47,1\n", 1))) == {"S1": S1}


def test_numbered_samples_of_one_lot_are_not_parted_silently():
    file = read("Lot No,Sample No,UHML\n41,1,29\n41,2,27\n", COTTON)
    assert "several share a Lot No" in file.warnings[0]


def test_ordinary_certificates_get_no_warning():
    for text, spec in (
        ("No. of Bales,100,Net weight,17000 kg\n\nBale,UHML,Mic\n1,29,4\n", COTTON),
        ("Parameter,Result,Score\nStrength,Good,20\nColour,Good,9\n", JUTE),
        ("Parameter,Result\nAcid value / अम्ल मान,1.2\nB.R. Reading at 40 deg C,60\n", SUNOIL),
    ):
        file = read(text, spec)
        assert (len(file.lots[0].readings), file.warnings) == (2, [])


@pytest.mark.parametrize(
    "line",
    [
        "Sample ID: S77     Report No: 12",
        "Sample ID: S77 Report No: 12",
        "Sample ID: S77 Party: Asha",
    ],
)
def test_a_line_with_two_labels(line):
    assert found(read(f"{line}\n{LIST}")) == {"S77": S1}


def test_a_limit_in_a_label_is_not_the_result():
    assert found(read("Oil content (min 47%): 47.5 %\nSand (1% max): 0.5 %\n")) == {"": S1}


def test_grams_in_100_are_a_percentage():
    assert found(read("Parameter,Unit,Result\nOil,g/100g,47.5\nSand,g/100 g,0.5\n")) == {"": S1}


def test_an_unknown_label_beside_the_sample_is_no_sample():
    assert found(read("Sample ID,S1,,Date,12/06/2024\nOil,47.5,,Sand,0.5\n")) == {"S1": S1}


@pytest.mark.parametrize("label", ["As per NCDEX", "Permissible", "Acceptance Criteria", "Max/Min"])
def test_limits_under_other_names_are_not_results(label):
    assert found(read(f"Sample,Oil,Sand\n{label},47,1\nS1,47.5,0.5\n")) == {"S1": S1}
    assert found(read(f"Parameter,{label},S1\nOil,47,47.5\nSand,1,0.5\n")) == {"S1": S1}


def test_limits_under_an_unknown_name_are_doubted():
    (warning,) = read("Sample,Oil,Sand\nContract,47,1\nS1,47.5,0.5\n").warnings
    assert "every figure is one of the contract's limits: row 2" in warning
    assert "what Buyer wants holds" in str(refusal("Parameter,Buyer wants,S1,S2\nOil,47,47.5,48\n"))


def test_a_title_over_the_readings_is_no_part_of_the_first():
    assert found(read("Sample No,Test Results,\n,Oil,Sand\nS1,47.5,0.5\n")) == {"S1": S1}


def test_a_cancellation_is_seen_anywhere_in_a_cell():
    rows = "Sample,Oil,Sand,{}\nS1,47.5,0.5,{}\n"
    assert "is marked" in str(refusal(rows.format("Status", "Report cancelled")))
    assert "its remark is" in read(rows.format("Remarks", "Sample cancelled")).warnings[0]
    note = WIDE + "\nNote: This report is cancelled and replaced by report GL/119.\n"
    assert "outside the table" in read(note).warnings[0]


@pytest.mark.parametrize(
    "line", ["This report is void if altered", "Sample withdrawn by the client", "It is not void"]
)
def test_small_print_is_no_cancellation(line):
    assert read(f"{WIDE}\n{line}\n").warnings == []


def test_two_pairs_with_units_in_a_row_are_not_headings():
    (lot,) = read("Oil content,47.5 %,Moisture,5.1 %\nFotri,2.1 %,Sand,0.5 %\n").lots
    assert readings(lot) == S1 | {"moisture": "5.10", "fotri": "2.10"}


def test_bales_of_two_series_are_doubted():
    file = read("Bale,UHML\nL1/1,29.6\nL1/2,29.6\nL2/3,28.2\nL2/4,28.2\n", COTTON)
    assert "the bales are of L1, L2" in " ".join(file.warnings)


def test_lots_named_in_the_remarks_are_doubted():
    text = "Bale,UHML,Remarks\n1,29.6,Lot 7\n2,29.6,Lot 7\n3,28.6,Lot 8\n4,28.6,Lot 8\n"
    assert "Remarks differs between them" in " ".join(read(text, COTTON).warnings)


@pytest.mark.parametrize("heading", ["Sample Description", "Remarks"])
def test_other_goods_in_a_description_are_a_warning(heading):
    file = read(f"Sample,Oil,{heading}\nS1,47.5,Castor seed\nS2,48,Groundnut\n")
    assert file.warnings == ["The file names the goods 'Groundnut', and is read as Castor seed."]
