import json

import openpyxl
import pytest

from assaying.rules.grading import Grade
from tests.processes import cli, environment
from tests.support import CASES, command, command_json

pytestmark = pytest.mark.django_db
CASTOR = ("--commodity", "CASTOR", "--contract", "2024-04")


@pytest.mark.parametrize(
    ("expected", "arguments"),
    [
        ("castor-v1", ["grade", CASES / "castor.csv", *CASTOR, "--on", "2023-12-15"]),
        ("castor-v2", ["grade", CASES / "castor.csv", *CASTOR, "--on", "2023-12-18"]),
        (
            "cotton",
            [
                "grade",
                CASES / "cotton.csv",
                "--commodity",
                "COTTON",
                "--contract",
                "2019-06",
                "--schedule",
                CASES / "cotton-schedule.csv",
            ],
        ),
        ("jute", ["grade", CASES / "jute.csv", "--commodity", "JUTE", "--contract", "2026-12"]),
        (
            "sunoil",
            ["grade", CASES / "sunoil.csv", "--commodity", "SUNOIL", "--contract", "2026-12"],
        ),
        (
            "outbound",
            [
                "outbound",
                CASES / "outbound-before.csv",
                CASES / "outbound-after.csv",
                "--commodity",
                "CASTOR",
                "--contract",
                "2024-06",
            ],
        ),
    ],
)
def test_worked_cases(expected, arguments):
    wanted = [
        json.loads(line) for line in (CASES / f"{expected}.expected.jsonl").read_text().splitlines()
    ]
    lots = command_json(*arguments)["lots"]
    assert [
        {key: lot[key] for key in want} for lot, want in zip(lots, wanted, strict=True)
    ] == wanted


@pytest.mark.parametrize(
    ("month", "days", "pay_in"),
    [("2024-04", (12, 15, 16, 18, 19), "22"), ("2024-11", (12, 13, 14, 18, 19), "21")],
)
def test_calendar(month, days, pay_in):
    dates = command_json("calendar", "--commodity", "CASTOR", "--contract", month)
    assert dates["tender_days"] == [f"{month}-{day}" for day in days]
    assert (dates["expiry"], dates["final_pay_in"]) == (f"{month}-19", f"{month}-{pay_in}")


def test_fsp_takes_each_days_last_poll(tmp_path):
    file = tmp_path / "spot.csv"
    file.write_text(
        "date,time,price\n19/04/2024,15:30,5820\n19/04/2024,11:00,9999\n18/04/2024,15:30,5810\n16/04/2024,15:30,5807\n"
    )
    fsp = command_json("fsp", file, *CASTOR)
    assert (fsp["fsp"], fsp["scenario"], fsp["days"]) == (
        "5812.35",
        1,
        ["2024-04-19", "2024-04-18", "2024-04-16"],
    )


def test_set_supplies_a_reading_and_an_unknown_rate_is_null(tmp_path):
    file = tmp_path / "hvi.csv"
    file.write_text("UHML;Mic;Str;CG;Mst\n28,4;4,1;29;31-2;8\n28,8;4,1;29;31-2;8\n")
    [lot] = command_json(
        "grade", file, "--commodity", "COTTON", "--contract", "2019-06", "--set", "trash=3.2"
    )["lots"]
    assert (lot["rows"], lot["outcome"], lot["discount_pct"]) == (2, "discounted", None)
    assert (lot["readings"]["staple"], lot["readings"]["trash"]) == ("28.60", "3.20")


def test_workbook_output_keeps_text_as_text(tmp_path):
    (tmp_path / "in.csv").write_text("sample,oil,fotri,sand,moisture\n=1+1,47.5,2.8,ND,5\n")
    command(
        "grade", tmp_path / "in.csv", *CASTOR, "--format", "xlsx", "--output", tmp_path / "out.xlsx"
    )
    row = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0][2]
    assert [(cell.value, cell.data_type) for cell in row[:3]] == [
        ("=1+1", "s"),
        ("discounted", "s"),
        (0.8, "n"),
    ]


def test_table_explains_and_names_assumptions():
    text = command("grade", CASES / "castor.csv", *CASTOR)
    assert "worked: fotri 2.80 %" in text
    assert "Assumed: Credited weight" in text


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["grade", "nowhere.csv", *CASTOR], "nowhere.csv: cannot be read"),
        (
            ["calendar", "--commodity", "RICE", "--contract", "2024-04"],
            "'RICE' is not in the rulebook",
        ),
        (["calendar", "--commodity", "CASTOR", "--contract", "2024-13"], "not a contract month"),
        (
            ["calendar", "--commodity", "CASTOR", "--contract", "2023-01"],
            "no CASTOR specification covers",
        ),
        (["grade", CASES / "castor.csv", *CASTOR, "--format", "xlsx"], "needs --output"),
        (
            ["outbound", CASES / "outbound-before.csv", CASES / "castor.csv", *CASTOR],
            "row 2, column sample",
        ),
    ],
)
def test_bad_input_exits_with_2(arguments, said, capsys):
    with pytest.raises(SystemExit) as stop:
        command(*arguments)
    assert stop.value.code == 2
    assert said in capsys.readouterr().err


@pytest.mark.standalone
def test_file_commands_need_no_set_up_and_write_nothing(tmp_path):
    env = environment(tmp_path / "home")
    assert (
        json.loads(cli(env, "grade", CASES / "castor.csv", *CASTOR, "--format", "json").stdout)[
            "lots"
        ][1]["credited_kg"]
        == "4970.000"
    )
    (tmp_path / "bad.csv").write_text("sample,oil\nS1,147\n")
    failed = cli(env, "grade", tmp_path / "bad.csv", *CASTOR, check=False)
    assert (failed.returncode, failed.stdout) == (2, "")
    assert "bad.csv, row 2, column oil" in failed.stderr
    assert not (tmp_path / "home").exists()


def test_json_written_a_lot_at_a_time_is_as_if_written_whole():
    text = command("grade", CASES / "castor.csv", *CASTOR, "--format", "json")
    assert text == json.dumps(json.loads(text), ensure_ascii=False) + "\n"


def test_a_write_that_fails_leaves_no_half_result(tmp_path, monkeypatch):
    def full(grade):
        raise OSError("No space left on device")

    monkeypatch.setattr(Grade, "as_json", full)
    output = tmp_path / "grades.json"
    with pytest.raises(SystemExit) as stop:
        command("grade", CASES / "castor.csv", *CASTOR, "--format", "json", "--output", output)
    assert (stop.value.code, output.read_bytes()) == (2, b"")
