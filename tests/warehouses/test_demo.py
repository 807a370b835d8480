from datetime import date

import pytest

from assaying.models import Sample
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Client, User
from ncdex_delivery.contracts.services.shipped import list_contracts
from ncdex_delivery.imports import services as imports
from tests.support import faults
from warehouses import models
from warehouses.clearing import models as clearing
from warehouses.clearing.services import settlements, tenders
from warehouses.demo.files import write_sample_files
from warehouses.demo.story import make_demo

# The first of a month, the day after castor's expiry, a season's last day, a Sunday holiday.
OTHER_DAYS = [date(2026, 3, 1), date(2026, 8, 21), date(2026, 9, 30), date(2027, 1, 31)]
CASTOR_EXPIRY = date(2026, 8, 20)


@pytest.mark.parametrize(
    "today",
    [CASTOR_EXPIRY, *(pytest.param(day, marks=pytest.mark.exhaustive) for day in OTHER_DAYS)],
)
def test_the_demo_is_whole_and_every_step_can_be_tried_on_any_day(db, settings, tmp_path, today):
    settings.DEMO = True
    with clock.at(today):
        list_contracts()
        roles = [login["role"] for login in make_demo()]
        assert sorted(roles) == sorted(["officer", "warehouse", "assayer", "member"] * 2)
        assert set(models.Lot.objects.values_list("outcome", flat=True)) == {
            "",
            "accepted",
            "discounted",
            "incomplete",
            "rejected",
        }
        assert set(models.OutboundCheck.objects.values_list("outcome", flat=True)) == {
            "good_delivery",
            "outside_tolerance",
        }
        assert [
            model.objects.count()
            for model in (clearing.Default, clearing.CashSettlement, models.Claim)
        ] == [1, 4, 1]

        officer, member = (User.objects.get(username=name) for name in ("officer1", "member1"))
        for commodity in ("CASTOR", "COTTON", "JUTE"):
            lot = next(
                lot
                for lot in models.Lot.objects.visible_to(member).filter(commodity=commodity)
                if not lot.obstacle()
            )
            delivery = tenders.allocate(
                officer, tenders.tender(member, lot), Client.objects.get(code="C3")
            )
            assert settlements.settle(officer, delivery).settlement.total > 0

        write_sample_files(tmp_path)
        for file in tmp_path.glob("assayer*"):
            username, commodity = file.stem.split("-")
            job = imports.start(
                User.objects.get(username=username),
                "certificates",
                (file.name, file.read_bytes()),
                {"commodity": commodity.upper()},
                save=True,
            )
            assert job.status == "saved", job.report
        assert not Sample.objects.filter(status="waiting").exists()
        contract = {"month": models.Lot.objects.filter(commodity="COTTON").last().contract.month}
        for username, kind, name, answers in (
            (
                "warehouse1",
                "deposits",
                "deposits-deesa",
                {
                    "commodity": "CASTOR",
                    "warehouse": str(models.Warehouse.objects.get(code="DEESA").pk),
                },
            ),
            (
                "officer1",
                "discount-schedule",
                "cotton-schedule",
                {"commodity": "COTTON", **contract},
            ),
            (
                "officer1",
                "positions",
                "castor-positions",
                {"commodity": "CASTOR", "net_of_deliveries": "yes", **contract},
            ),
        ):
            job = imports.start(
                User.objects.get(username=username),
                kind,
                (name, (tmp_path / f"{name}.csv").read_bytes()),
                answers,
                save=True,
            )
            assert job.status == "saved", job.report
    assert faults() == []
