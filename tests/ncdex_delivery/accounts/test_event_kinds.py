"""conftest.py holds every event that any test makes against its kind's description."""

import os
import re
from itertools import groupby

from ncdex_delivery.accounts.event_kinds import kinds
from tests.processes import ROOT

LAST_WRITTEN_LINE = "A key in brackets may be absent.\n"


def reference():
    lines = []
    for told, group in groupby(kinds().values(), lambda kind: kind.told):
        lines += ["", f"### For {told[0].lower()}{told[1:]}", ""]
        lines += ["| Kind | Meaning | Data |", "|---|---|---|"]
        for kind in group:
            keys = (f"(`{key}`)" if key in kind.sometimes else f"`{key}`" for key in kind.data)
            lines.append(f"| `{kind.kind}` | {kind.meaning} | {', '.join(keys)} |")
    held = {key: text for kind in kinds().values() for key, text in kind.data.items()}
    lines += ["", "### Keys", "", "| Key | Holds |", "|---|---|"]
    return "\n".join([*lines, *(f"| `{key}` | {held[key]} |" for key in sorted(held)), ""])


def test_the_manual_lists_every_kind():
    path = ROOT / "docs/events.md"
    written, _, listed = path.read_text().partition(LAST_WRITTEN_LINE)
    if os.environ.get("REWRITE_DOCS"):
        path.write_text(written + LAST_WRITTEN_LINE + (listed := reference()))
    assert listed == reference(), "run this with REWRITE_DOCS=1"


def test_each_kind_that_the_code_names_is_described_even_if_no_test_makes_it():
    call = re.compile(
        r"\b(?:announce|announce_to_all|changing)\(\s*(?:\w+,\s*\w+,\s*)?\"([\w.]+)\""
    )
    packages = (ROOT / name for name in ("ncdex_delivery", "assaying", "warehouses"))
    sources = (path.read_text() for folder in packages for path in folder.rglob("*.py"))
    named = {kind for source in sources for kind in call.findall(source)}
    assert len(named) > 50
    assert named <= kinds().keys()
