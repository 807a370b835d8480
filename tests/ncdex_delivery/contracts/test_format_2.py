import ast
import json
import re
import tomllib
from datetime import date

import jsonschema
import pytest

from ncdex_delivery.contracts.checking import check_specification
from ncdex_delivery.contracts.drafting import SpecificationForm, flatten
from ncdex_delivery.contracts.price_files import last_polls, read_spot_prices
from ncdex_delivery.contracts.rules.calendar import TradingDays, contract_dates
from ncdex_delivery.contracts.rules.lines import Lines
from ncdex_delivery.contracts.rules.rulebook import Rulebook, shipped_sources
from ncdex_delivery.contracts.rules.specification import parse_specification
from ncdex_delivery.errors import InputError
from tests.examples import BY_MONTH, FOLDER, NAMES, example, source
from tests.processes import ROOT
from tests.support import attempt, command, command_json

COTTON, CHILLI, MAIZE, CHANA = "cotton-2015", "chilli-2008", "maize-2025", "chana-2018"
SCHEMA = ROOT / "docs" / "specification.schema.json"


def seasons(old, new):
    return BY_MONTH[0], BY_MONTH[1].replace(old, new)


@pytest.mark.parametrize("name", NAMES)
def test_each_example_is_sound_dated_open_and_not_installed(name):
    spec = check_specification(source(name))
    assert spec.examples and spec.covers("2000-04", date.min) and spec.covers("2099-12", date.min)
    assert "not the exchange's current rule" in spec.assumed
    assert spec not in Rulebook.shipped().versions


@pytest.mark.parametrize(
    ("name", "change", "line", "said"),
    [
        (
            COTTON,
            ("to = 27.9", "to = 28.0"),
            "from = 28.0",
            "staple.bands.2: 28.0 to 28.4 overlaps another",
        ),
        (
            COTTON,
            ("to = 27.9", "to = 27.7"),
            "from = 28.0",
            "staple.bands.2: no band covers 27.8 to 27.9",
        ),
        (
            COTTON,
            ("from = 30.1,", "from = 30.1, to = 32,"),
            "from = 30.1",
            "no band covers 32.1 to 50",
        ),
        (COTTON, ("to = 28.4", "to = 28.5"), "from = 28.0", "overlaps par, 28.5 to 29.5"),
        (COTTON, ("from = 27.0", "from = 26.0"), "from = 26.0", "outside the readings that pass"),
        (COTTON, ("to = 27.9", "to = 27.99"), "to = 27.99", "finer than a reading"),
        (
            COTTON,
            ("    { from = 4.81, to = 4.9, discount_pct = 0.3 },\n", ""),
            "bands = [\n    { from = 3.5,",
            "no band covers 4.81 to 4.9",
        ),
        (
            COTTON,
            (", cap = 0.75", ""),
            "to = 3.49",
            "trash.bands.1.premium_pct: a premium by the point needs a cap",
        ),
        (
            COTTON,
            ("discount_pct = 7", "discount_pct = -7"),
            "= -7",
            "discount_pct: Input should be greater than 0",
        ),
        (COTTON, ("discount_pct = 7", "discount_pct = 7, premium_pct = 1"), "= 7,", "give one of"),
        (
            COTTON,
            ("premium_pct = 1", "premum_pct = 1"),
            "premum",
            "premum_pct: there is no such setting here; did you mean premium_pct?",
        ),
        (
            COTTON,
            ("par_min = 28.5\npar_max = 29.5\n", ""),
            "bands = [\n    { from = 27",
            "bands need par_min or par_max",
        ),
        (COTTON, ('["31-4",', '["31-3",'), '"31-3"]', "'31-3' is also in a band"),
        (
            COTTON,
            ("min = 28\n", "min = 28\nbelow = 28\n"),
            "min = 28\nbelow",
            "must be less than below",
        ),
        (
            COTTON,
            ("max = 8.5\n\n[[gate", "max = 8.5\nbelow = 9\n[[gate"),
            "below = 9",
            "give max or below",
        ),
        (
            COTTON,
            ('kind = "code"', 'kind = "list"'),
            '"list"',
            "colour_grade.kind: give one of number",
        ),
        (
            COTTON,
            ('label = "Strength"\n', ""),
            '[[parameters]]\nname = "strength"',
            "strength.label: Field required",
        ),
        (
            COTTON,
            ("format = 2", "format = 1"),
            "bands = [\n    { from = 27",
            "staple.bands: this setting needs format = 2",
        ),
        (
            CHILLI,
            ('"LCA 334", "other"]', '334, "other"]'),
            "scale = [",
            "variety.scale.2: Input should be a valid string",
        ),
        (CHILLI, (", per_kg = 100", ""), "premium_rupees", "give per_kg"),
        (
            CHILLI,
            ('["Guntur Sannam"], p', '["Guntur"], p'),
            "premium_rupees",
            "'Guntur' is not one of its values",
        ),
        (
            CHILLI,
            ('["Guntur Sannam"], p', '["other"], p'),
            "premium_rupees",
            "rejected and has no price",
        ),
        (
            CHILLI,
            ('"broken", points', '"moisture", points'),
            '"moisture", points = 0.5, on = "limit" },\n    { parameter = "stalk',
            "already has such a tolerance",
        ),
        (
            CHILLI,
            ('"damaged", points', '"short", points'),
            '"short", points',
            "short has no par_min or par_max",
        ),
        (CHILLI, (', on = "basis"', ""), '"damaged", points', "say which change harms"),
        (
            CHILLI,
            ('price = ["variety"]', 'price = ["short"]'),
            "must_keep",
            "not a parameter that this file prices",
        ),
        (MAIZE, ('["broken",', '["brokn",'), "sum_of", "defective.sum_of.1: it names 'brokn'"),
        (MAIZE, ('"discoloured", "w', '"broken", "w'), "sum_of", "'broken' is counted twice"),
        (MAIZE, ('["broken", ', "["), '[[parameters]]\nname = "broken"', "broken: give a limit"),
        (
            MAIZE,
            ('"Water damaged"', '"Water damaged"\npart_of = "damaged"'),
            "sum_of",
            "it would count twice",
        ),
        (
            MAIZE,
            ('parameter = "moisture"', 'parameter = "defective"'),
            'parameter = "def',
            "not by a sum",
        ),
        (
            MAIZE,
            ("[4, 5,", "[3, 4, 5,"),
            "[10, 11",
            "centres.by_month.2.months: March is given twice",
        ),
        (MAIZE, ("[4, 5,", "["), "by_month", "nothing is given for April, May"),
        (
            MAIZE,
            ("[centres]", '[centres]\nbasis = "Kota"'),
            "Kota",
            "give either basis or by_month",
        ),
        (
            CHANA,
            ('of = "foreign_matter"', 'of = "foreign"'),
            '"foreign"',
            "mineral.part_of: it names 'foreign'",
        ),
        (
            CHANA,
            ("max = 1\n", 'max = 1\npart_of = "mineral"\n'),
            'of = "mineral"',
            "a part of itself",
        ),
        (CHANA, seasons("9, 10]", "9]"), "by_month", "nothing is given for October"),
        (CHANA, seasons("9, 10]", "9, 13]"), "9, 13]", "less than or equal to 12"),
        (CHANA, seasons("max = 11.5", "min = 11.5"), "min = 11.5", "give max for every month"),
        (
            CHANA,
            seasons("max = 11.5", "max = 115"),
            "max = 115",
            "in May to October, max (115) is more than",
        ),
        (CHANA, seasons("by_month", "max = 12\nby_month"), "max = 12", "give it in one place"),
        (
            CHANA,
            ("pay_in_days", "tender_from_day = 11\npay_in_days"),
            "tender_days",
            "give either tender_days or",
        ),
        (CHANA, ("tender_days = 5", "tender_from_day = 21"), "tender_from", "after expiry_day"),
        (CHANA, ("pay_in_days", "months = []\npay_in_days"), "months = []", "name a month"),
    ],
)
def test_a_slip_is_refused_by_setting_and_line(name, change, line, said):
    text = source(name, change)
    with pytest.raises(InputError) as caught:
        parse_specification(text, "mine.toml")
    number = text[: text.index(line)].count("\n") + 1
    found = [str(problem) for problem in caught.value.problems]
    assert any(f.startswith(f"mine.toml: line {number}, ") and said in f for f in found), found


TOLERANCE = '{ parameter = "stalkless", points = 1, harm = "lower" }'


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        (
            CHILLI,
            'needs = "LCA 334"',
            'synonyms = { "lca334" = "Guntur Sannam" }\nneeds = "LCA 334"',
            "already means 'LCA 334'",
        ),
        (MAIZE, "basis = 14", "basis = 41", "no weight would ever be adjusted"),
        (CHANA, "max = 0.25", "max = 2.5", "foreign_matter, which includes it, passes only to 1"),
        (COTTON, "3.51, discount_pct = 1,", "3.51, discount_pct = 100,", "its whole price"),
        (COTTON, "discount_pct = 3 }", "premium_pct = 3 }", "if both are meant"),
        (CHILLI, "tolerances = [", f"tolerances = [{TOLERANCE},", "higher stalkless is worse"),
    ],
)
def test_what_no_contract_can_mean_is_refused_on_its_way_in_and_still_opens(name, old, new, said):
    text = source(name, (old, new))
    number = text[: text.index(new)].count("\n") + 1
    with pytest.raises(InputError, match=f"^line {number}, .*{re.escape(said)}"):
        check_specification(text)
    assert parse_specification(text).version


def test_the_shipped_versions_have_no_slip_and_an_example_allows_a_best_range():
    meant = '[[examples]]\nname = "Best"\nreadings = { staple = 28.2 }\noutcome = "incomplete"\n'
    best_range = source(COTTON, ("discount_pct = 3 }", "premium_pct = 3 }")) + meant
    for text in (*shipped_sources(), best_range):
        assert check_specification(text).version


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("-2.50", "-2.25", "Long and clean.discount_pct: it says -2.25, but the rules give -2.50"),
        ('"discounted"', '"accepted"', "staple 28.2: Price less 3.00 % (28.0 to 28.4)"),
        ("trash = 2.5", "trsh = 2.5", "readings.trsh: it is not one of the readings"),
        ("trash = 2.5", "trash = 250", "impossible trash reading"),
        ('like = "At par"', 'like = "Par"', "no earlier example is named 'Par'"),
    ],
)
def test_an_example_that_does_not_hold_is_refused_by_line(old, new, said):
    text = source(COTTON).replace(old, new, 1)
    number = source(COTTON).partition(old)[0].count("\n") + 1
    with pytest.raises(InputError, match=f"^line {number}, examples.*{re.escape(said)}"):
        check_specification(text)


def test_lines_are_found_in_any_way_of_writing_toml():
    text = (
        'a = """\n[b]\nx = "1" """  # [c]\n"d.e".\'f\' = [ # ]\n  [1, 2],\n  { g = "}" },\n]\n'
        "[[h]]\nwhen = 2024-01-01 10:00:00\n[[ h ]]\n[h.i]\r\n[[h.j]]\nk = '''\n'''\nl = 1"
    )
    assert tomllib.loads(text)["h"][1]["j"][0]["l"] == 1
    paths = [("d.e", "f"), ("d.e", "f", 1, "g"), ("h", 0, "when"), ("h", 1, "i", "absent")]
    found = [Lines(text).of(path) for path in [*paths, ("h", 1, "j", 0, "l"), ("b",)]]
    assert found == [4, 6, 9, 11, 15, 1]


def test_the_schema_is_current():
    """`ncdex-delivery spec --schema > docs/specification.schema.json` rewrites it."""
    assert json.loads(command("spec", "--schema")) == json.loads(SCHEMA.read_text())


def test_the_schema_takes_every_file_and_sees_a_misspelt_setting():
    def faults(text):
        settings = json.loads(json.dumps(tomllib.loads(text), default=str))
        return list(
            jsonschema.Draft7Validator(json.loads(SCHEMA.read_text())).iter_errors(settings)
        )

    for text in (*shipped_sources(), *map(source, NAMES), source(CHANA, BY_MONTH)):
        assert faults(text) == []
    assert faults(source(COTTON, ("premium_pct = 1", "premum_pct = 1")))


@pytest.mark.parametrize(
    "text", [*map(source, NAMES), source(CHANA, BY_MONTH)], ids=[*NAMES, "month"]
)
def test_the_drafting_form_gives_back_what_it_was_given(text):
    form = SpecificationForm(None, None, flatten(text))
    assert form.is_valid(), form.errors
    assert check_specification(form.source()).model_dump() == parse_specification(text).model_dump()


def test_tender_days_from_a_date():
    spec = example(CHANA, ("tender_days = 5", "tender_from_day = 11"))
    # The 11th and the 17th are holidays.
    days = contract_dates(spec, "2024-04", TradingDays()).tender_days
    assert [day.day for day in days] == [12, 15, 16, 18, 19]
    early = contract_dates(spec, "2024-04", TradingDays(), date(2024, 4, 9))
    assert early.tender_days == (date(2024, 4, 9),)


def test_spot_prices_are_those_of_each_months_basis_centre():
    rows = "date,centre,price\n" + "".join(
        f"{day},{centre},{price}\n"
        for day in ("2024-03-28", "2024-04-01")
        for centre, price in (("Jalgaon", 2000), ("Gulabbagh", 2100))
    )
    polls = last_polls(read_spot_prices(rows.encode(), "spot.csv", specs=[example(MAIZE)]))
    assert polls == {date(2024, 3, 28): 2000, date(2024, 4, 1): 2100}
    with pytest.raises(InputError, match="give each row's centre"):
        bare = b"date,price\n2024-03-28,2000\n2024-04-01,2100\n"
        read_spot_prices(bare, "spot.csv", specs=[example(MAIZE)])


def on(name, month="2024-04"):
    return "--spec", FOLDER / f"{name}.toml", "--contract", month


def test_the_file_commands_take_a_specification_file_and_need_no_database(tmp_path):
    before, after = tmp_path / "before.csv", tmp_path / "after.csv"
    headings = "sample,variety,short,moisture,foreign matter,broken,loose seeds,stalkless,damaged\n"
    before.write_text(f"{headings}S1,GUNTUR SANNAM,4,12,1,6,1,7,6.5\n")
    after.write_text(f"{headings}S1,Guntur Sannam,4,13.1,1,7.5,1,7,7\n")
    [lot] = command_json("grade", before, *on(CHILLI))["lots"]
    assert (lot["discount_pct"], lot["rupee_adjustments"]) == (
        "0.50",
        [
            {
                "parameter": "variety",
                "label": "Variety",
                "discount_rupees": "-150.00",
                "per_kg": "100",
            }
        ],
    )
    assert "Premium of ₹150.00 for each 100 kg" in command(
        "grade", before, *on(CHILLI), "--format", "csv"
    )
    assert command_json("outbound", before, after, *on(CHILLI))["lots"][0]["exceeded"] == [
        "moisture"
    ]
    assert command_json("calendar", *on("coriander-2008"))["expiry"] == "2024-04-19"


def test_the_file_commands_say_what_is_wrong(tmp_path):
    wrong = tmp_path / "wrong.toml"
    wrong.write_text(source(COTTON).replace("-2.50", "2.50"))
    for arguments, said in [
        (("calendar", *on("coriander-2008", "2024-05")), "months are April, October, December"),
        (("calendar", *on(CHANA), "--commodity", "jute"), "is for CHANA, not JUTE"),
        (("calendar", "--contract", "2024-04"), "give --commodity CODE or --spec FILE"),
        (("calendar", "--contract", "2024-04", "--spec", wrong), "it says 2.50"),
        (("spec", FOLDER / f"{CHANA}.toml", wrong), "wrong.toml: line "),
        (("spec", tmp_path / "absent.toml"), "cannot be read"),
    ]:
        status, _, errors = attempt(*arguments)
        assert status == 2 and said in errors, errors
    assert "worked examples passed: 5" in command("spec", FOLDER / f"{COTTON}.toml")


def test_no_code_names_a_commodity():
    """Outside the demo, which is made-up data about the shipped ones."""
    codes = [*Rulebook.shipped().commodities(), *(example(name).commodity for name in NAMES)]
    named = re.compile("|".join([*codes, "pepper", "sugar", "oilcake"]), re.IGNORECASE)
    found = [
        str(path) for path in (ROOT / "templates").rglob("*.html") if named.search(path.read_text())
    ]
    for package in ("ncdex_delivery", "assaying", "warehouses"):
        for path in (ROOT / package).rglob("*.py"):
            if "demo" not in path.parts and named.search(ast.unparse(ast.parse(path.read_text()))):
                found.append(str(path))
    assert found == []
