import shutil

import pytest

from tests.processes import cli, demo_site

pytestmark = pytest.mark.upgrade

HOLD_ALL = """
from warehouses.demo.cast import Cast
from warehouses.models import Lot
from warehouses.services.encumbrances import place_hold
officer = Cast().recall().officer
for lot in Lot.objects.filter(physical_kg__gt=0):
    place_hold(officer, lot, "Why")
"""


def test_the_first_releases_lots_pass_on_the_day_that_they_change(released, tmp_path):
    """Their trail does not know the fields that came later."""
    shutil.copytree(released.home, tmp_path / "home")
    with demo_site(tmp_path) as site:
        nightly = "verify", "--demo", "--since-checkpoint"
        assert "There is no checkpoint" in cli(site.env, *nightly).stdout
        cli(site.env, "shell", "--demo", "-c", HOLD_ALL)
        said = cli(site.env, *nightly).stdout
        assert "Checking what changed" in said and "Lots: 0." not in said
