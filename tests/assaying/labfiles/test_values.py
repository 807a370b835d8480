import pytest

from assaying.labfiles import parse_gate_fact, parse_reading
from assaying.rules.readings import shown
from ncdex_delivery.errors import InputError
from tests.assaying.labfiles.labs import CASTOR, COTTON, JUTE, SUNOIL

PARAMETERS = {**SUNOIL.by_name, **JUTE.by_name, **COTTON.by_name, **CASTOR.by_name}
FACTS = {fact.name: fact for fact in COTTON.gate_facts}


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("oil", " 47,5 % ", "47.50"),
        ("sand", "0", "0.00"),
        ("sand", "< 0.1", "<0.1"),
        ("sand", "≥1.5", ">=1.5"),
        ("sand", "Nil", "ND"),
        ("sand", "BDL (DL: 0.01)", "ND"),
        ("flash_point", "Above 250° C", ">250"),
        ("acid_value", "1.2 mg KOH/g", "1.20"),
        ("staple", '1.15"', "29.21"),
        ("argemone", "ABSENT ", "absent"),
        ("argemone", "N.D.", "absent"),
        ("argemone", "Not detected", "absent"),
        ("colour", "Fair Average", "fairly average"),
        ("colour_grade", "31 – 3", "31-3"),
        ("colour_grade", "31-Mar", "31-3"),
        ("colour_grade", "Jan-41", "41-1"),
        ("colour_grade", "1-Nov", "11-1"),
        ("colour_grade", "21/01/2026", "21-1"),
        ("colour_grade", "01/04/1941", "41-4"),
    ],
)
def test_readings(name, text, expected):
    reading = parse_reading(PARAMETERS[name], text)
    assert (shown(PARAMETERS[name], reading), reading.text, reading.cell) == (
        expected,
        text.strip(),
        "typed",
    )


@pytest.mark.parametrize("name", ["oil", "argemone", "colour_grade"])
@pytest.mark.parametrize("text", ["", " ", "-", "—", "NA", "n/a", "NaN"])
def test_blanks(name, text):
    assert parse_reading(PARAMETERS[name], text) is None


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("oil", "147", "impossible oil"),
        ("sand", "-0.5", "impossible sand"),
        ("sand", "1,250", "ambiguous"),
        ("sand", "0.5 ppm", "not a number in %"),
        ("oil", "47 min", "not a number in %"),
        ("oil", "47-48", "not a number"),
        ("acid_value", "1.2 %", "not a plain number"),
        ("staple", "7.72", "impossible staple"),
        ("staple", "1.15", "write '1.15 inch'"),
        ("argemone", "Absnet", "not one of"),
        ("colour", "< good", "not one of"),
        ("colour_grade", "31-6", "not a valid code"),
        ("colour_grade", "31", "not a valid code"),
    ],
)
def test_bad_readings(name, text, cause):
    with pytest.raises(InputError) as caught:
        parse_reading(PARAMETERS[name], text)
    (problem,) = caught.value.problems
    assert cause in problem.message
    assert problem.column == name


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("covered", "Y", "yes"),
        ("covered", "FALSE", "no"),
        ("covered", "NA", None),
        ("bales", "१००", "100"),
        ("bales", "0", "0"),
        ("crop_season", "2026/2027", "2026-27"),
    ],
)
def test_gate_facts(name, text, expected):
    assert parse_gate_fact(FACTS[name], text) == expected


@pytest.mark.parametrize(
    ("name", "text"), [("covered", "half"), ("bales", "-1"), ("crop_season", "2026-28")]
)
def test_bad_gate_facts(name, text):
    with pytest.raises(InputError, match=name):
        parse_gate_fact(FACTS[name], text)
