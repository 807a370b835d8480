"""Checking a specification file whole: its settings, likely slips, and worked examples."""

from pkgutil import resolve_name

from ncdex_delivery.contracts.rules.errors import located
from ncdex_delivery.contracts.rules.slips import slips
from ncdex_delivery.contracts.rules.specification import Specification, parse_specification

# Grading stands above contracts, so it is wired by name.
EXAMPLE_RUNNER = "assaying.specifications:checked_specification"


def check_specification(source: str, file: str = "") -> Specification:
    """For a file on its way in. A stored version is only parsed, so that it always opens."""
    spec = parse_specification(source, file)
    if faults := list(dict.fromkeys(slips(spec))):
        raise located(source, faults, file)
    if spec.examples:
        resolve_name(EXAMPLE_RUNNER)(source, file)
    return spec
