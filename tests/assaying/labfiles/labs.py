"""Shorthand for the lab file tests."""

from datetime import date
from pathlib import Path

import pytest

from assaying.labfiles import read_lab_file
from assaying.rules.readings import shown
from ncdex_delivery.contracts.rules.rulebook import Rulebook
from ncdex_delivery.errors import InputError
from ncdex_delivery.tables import ReadOptions

FIXTURES = Path(__file__).parent / "fixtures"
CASTOR, COTTON, JUTE, SUNOIL = SPECS = [
    Rulebook.shipped().specification(commodity, "2026-12", date(2026, 11, 1))
    for commodity in ("CASTOR", "COTTON", "JUTE", "SUNOIL")
]


def read(data, spec=CASTOR, supplied=None, **options):
    data = data.encode() if isinstance(data, str) else data
    return read_lab_file(data, "lab", spec, ReadOptions(**options), supplied)


def refusal(*args, **options):
    with pytest.raises(InputError) as caught:
        read(*args, **options)
    return caught.value


def readings(lot, spec=CASTOR):
    return {name: shown(spec.by_name[name], reading) for name, reading in lot.readings.items()}
