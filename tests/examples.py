"""The example contracts in docs/examples, and shapes of rule that none of them has."""

from datetime import date

from assaying.labfiles import parse_reading
from assaying.models import Empanelment
from assaying.rules.grading import Grader
from ncdex_delivery.accounts.services import save_record
from ncdex_delivery.contracts.rules.specification import parse_specification
from ncdex_delivery.contracts.services import versions
from tests.processes import ROOT
from warehouses.demo.cast import PAR, USUAL
from warehouses.models import Warehouse

FOLDER = ROOT / "docs" / "examples"
NAMES = ["chana-2018", "chilli-2008", "coriander-2008", "cotton-2015", "maize-2025"]
# Changes to chana-2018 and cotton-2015.
BY_MONTH = (
    "max = 11\n",
    "by_month = [\n"
    "    { months = [11, 12, 1, 2, 3, 4], max = 11 },\n"
    "    { months = [5, 6, 7, 8, 9, 10], max = 11.5 },\n"
    "]\n",
)
BY_THE_CANDY = ("discount_pct = 3 }", "discount_rupees = 350, per_kg = 355.62 }")


def source(name, *changes):
    """With each (old, new) text replaced, and then without its worked examples."""
    text = (FOLDER / f"{name}.toml").read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return text.partition("[[examples]]")[0] if changes else text


def example(name, *changes):
    return parse_specification(source(name, *changes))


def at_par(name):
    return dict(example(name).examples[0].readings)


def readings(name, spec=None, **texts):
    spec, texts = spec or example(name), at_par(name) | texts
    return {key: parse_reading(spec.by_name[key], text) for key, text in texts.items() if text}


def grade(name, *changes, month="2024-04", **texts):
    spec = example(name, *changes)
    return Grader(spec, month, date(2024, 4, 15)).grade(readings(name, spec, **texts))


def install(cast, monkeypatch, name, *changes):
    """Publish it, and give the cast the warehouses, the labs and the usual lot for it."""
    draft = versions.save_draft(cast.officer, source(name, *changes))
    spec = versions.publish(cast.users["officer2"], draft, draft.sha256, "To try it").spec
    for centre in spec.centres.names:
        if centre.upper() not in cast.warehouses:
            warehouse = Warehouse.objects.get(code="DEESA")
            warehouse.pk, warehouse.code, warehouse.centre = None, centre.upper(), centre
            warehouse.name, warehouse._state.adding = f"Demo Godown, {centre}", True
            warehouse.registration_number = f"DEMO/{warehouse.code}"
            save_record(cast.officer, warehouse)
            cast.warehouses[warehouse.code] = warehouse
    for lab in () if spec.commodity in PAR else (1, 2):
        valid = {"valid_from": date(2024, 1, 1), "valid_until": date(2030, 1, 1)}
        save_record(cast.officer, Empanelment(lab=cast.lab(lab), commodity=spec.commodity, **valid))
    kg, packages = spec.quantity.lot_kg, int(spec.quantity.lot_kg / spec.custody.package_kg)
    monkeypatch.setitem(PAR, spec.commodity, at_par(name))
    monkeypatch.setitem(USUAL, spec.commodity, (spec.centres.names[0].upper(), kg, packages, 100))
    return spec
