import io

from openpyxl import load_workbook

from assaying.labfiles import certificate_template
from tests.assaying.labfiles.labs import read, readings, refusal
from tests.examples import BY_MONTH, example

MAIZE, CHANA, COTTON = map(example, ("maize-2025", "chana-2018", "cotton-2015"))
DEFECTS = "sample,broken,damaged,discoloured,water damaged"


def test_a_labs_own_total_is_compared_and_never_used():
    file = read(f"{DEFECTS},Defective grains\nS1,3,2,2,1,8.01\nS2,3,3,2,1,7\n", MAIZE)
    assert file.warnings == ["Defective grains is not the sum of its readings in row 3."]
    assert not any("defective" in lot.readings for lot in file.lots)
    assert "has no such name" in str(refusal(f"{DEFECTS}\nS1,3,2,2,1\n", MAIZE, {"defective": "7"}))


def test_readings_that_add_up_to_the_impossible_are_a_slip():
    assert "would be 120, which is impossible" in str(
        refusal(f"{DEFECTS}\nS1,30,30,30,30\n", MAIZE)
    )


def test_a_part_above_its_whole_is_refused_by_its_cell():
    [problem] = refusal("sample,foreign matter,mineral\nS1,0.5,0.2\nS2,<0.1,0.2\n", CHANA).problems
    assert (problem.row, problem.column) == (3, "mineral")
    assert "Mineral matter (0.20) cannot be more than Foreign matter (<0.1)" in problem.message
    supplied = refusal("sample,foreign matter\nS1,0.1\n", CHANA, {"mineral": "0.2"})
    assert "S1: Mineral matter (0.20) cannot be more" in str(supplied)


def test_parts_that_together_outweigh_their_whole_are_doubted():
    [lot] = read("sample,foreign matter,mineral,animal\nS1,0.25,0.2,0.1\n", CHANA).lots
    assert lot.warnings == ["The parts of Foreign matter add up to 0.3, which is more than it."]


def test_a_reading_that_another_version_does_not_grade_is_read_by_one_that_does():
    [lot] = read("Bale,UHML,SFI,CG\n1,30.0,8,31-3\n2,30.1,9,41-1\n", COTTON).lots
    assert readings(lot, COTTON) == {"staple": "30.1", "sfi": "8.50", "colour_grade": "41-1"}


def test_bales_are_read_before_the_month_is_known():
    spec = example("chana-2018", BY_MONTH, ("[custody]", '[sampling]\nrows = "many"\n[custody]'))
    [lot] = read("Bale,moisture\n1,11.2\n2,11.6\n", spec).lots
    assert lot.warnings == ["Moisture: 1 of 2 bales alone are outside the range (2)."]


def test_the_template_asks_for_no_sum_and_explains_a_part():
    def cells(spec):
        book = load_workbook(io.BytesIO(certificate_template(spec)))
        return " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)

    assert "Water damaged" in cells(MAIZE) and "Defective" not in cells(MAIZE)
    assert "It is part of Foreign matter" in cells(CHANA)
    assert "Guntur Sannam" in cells(example("chilli-2008"))
