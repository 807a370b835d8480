"""The custody walk through an expiry week, with payments, closings and corrections."""

from collections import Counter
from datetime import timedelta

from ncdex_delivery.accounts.models import Organisation
from tests.support import TENDER_DAY, D, contract, hold, spot
from tests.walk.custody import CustodyWalk, step
from warehouses.clearing.models import (
    Application,
    Balance,
    Default,
    Delivery,
    Obligation,
    Payment,
)
from warehouses.clearing.services import (
    draws,
    expiry,
    payments,
    penalties,
    reversals,
    settlements,
    supplements,
)
from warehouses.clearing.services.review import review_contract


def total(rows, name="amount"):
    return sum(rows.values_list(name, flat=True))


def net_paid(**which):
    parts = Application.objects.filter(**which)
    return total(parts.filter(Application.COUNTED)) - total(parts.filter(Application.DISPROVED))


class ClearingWalk(CustodyWalk):
    CUSTODY = (
        "tender",
        "cancel_tender",
        "allocate",
        "settle",
        "correct_weight",
        "hold",
        "release",
        "withdraw",
        "load",
        "transfer",
        "suspend_or_restore",
    )

    def __init__(self, cast, chance):
        super().__init__(cast, chance)
        self.settled = set()
        self.banked = Counter()  # by member: what it has paid in, less what it was paid
        for code in ("C1", "C2") * 6:
            lot = cast.grade(cast.deposit(client=code))
            self.in_store += lot.physical_kg
        hold(cast, contract(), last_price=D(5800), C1=-40, C2=-35, C3=45, C4=30)

    @classmethod
    def steps(cls):
        return {
            name: weight
            for name, weight in super().steps().items()
            if name in cls.CUSTODY or name in vars(cls)
        }

    def take(self, name):
        super().take(name)
        assert total(Obligation.objects) == 0, name
        kept = total(Obligation.objects.filter(client=None))
        assert total(Balance.objects) == -kept, name
        standing_parts = Application.objects.filter(payment__reversed=False)
        for member, banked in self.banked.items():
            assert (
                -total(standing_parts.filter(payment__member=member, payment__source="bank"))
                == banked
            ), name
        for delivery in Delivery.objects.select_related("settlement"):
            if delivery.status in Delivery.OPEN:
                assert delivery.lot.holder == delivery.seller, name
            elif delivery.settlement and delivery.settlement not in self.settled:
                self.settled.add(delivery.settlement)
                assert -net_paid(balance=delivery.pay_in_balance) >= delivery.settlement.total, name

    def delivery(self, status):
        return self.one(Delivery.objects.filter(status=status))

    def shares(self):
        return [D(self.chance.randint(0, 99_999)).scaleb(-2) for _ in range(3)]

    @step(2)
    def correct_positions(self):
        lots = [self.chance.randint(1, 4) * 5 for _ in range(3)]
        hold(
            self.cast,
            contract(),
            True,
            D(5800),
            C1=-lots[0] - 5,
            C2=-lots[1] - lots[2],
            C3=lots[0] + lots[1],
            C4=lots[2] + 5,
        )

    @step(2)
    def intend(self):
        client = self.client()
        draws.state_intention(
            self.cast.of(client.member_id), contract(), client, 1, self.chance.choice(["", "Kadi"])
        )

    @step(5)
    def draw(self):
        draws.allocate_day(
            self.officer,
            contract(),
            self.delivery("tendered").tender_date,
            str(self.chance.random()),
        )

    def bank(self, member, amount, direction):
        self.cast.pay(member.code, amount, direction)
        self.banked[member] += amount if direction == "in" else -amount

    def pay_some(self, direction):
        member = self.one(Organisation.objects.filter(role="member"))
        due = abs(self.one(payments.payable(member, direction)).open_amount)
        self.bank(
            member, self.chance.choice([due, due, due, round(due / 3, 2), due + 1]), direction
        )

    @step(10)
    def pay_in(self):
        self.pay_some("in")

    @step(4)
    def pay_member(self):
        self.pay_some("out")

    @step(2)
    def reverse_payment(self):
        payment = payments.reverse_payment(
            self.officer, self.one(Payment.objects.all()), "Why", self.chance.random() < 0.5
        )
        if payment.source != "bank":
            return
        self.banked[payment.member] -= (
            payment.amount if payment.direction == "in" else -payment.amount
        )

    @step(4)
    def pay_out(self):
        stated = Payment.objects.filter(source="stated").count()
        self.check_delivered(settlements.pay_out(self.officer, self.delivery("allocated")))
        assert Payment.objects.filter(source="stated").count() == stated

    @step(3)
    def pay_out_day(self):
        settlements.pay_out_day(self.officer, contract(), self.delivery("allocated").tender_date)

    @step(2)
    def reverse_settlement(self):
        reversals.reverse_settlement(
            self.officer, self.delivery("settled"), "Why", self.chance.random() < 0.5
        )

    @step(1)
    def undo_default(self):
        reversals.undo_buyer_default(self.officer, self.delivery("defaulted"), "Why")

    @step(1)
    def buyer_default(self):
        penalties.assess_buyer_default(
            self.officer, self.delivery("allocated"), *self.shares(), "Why"
        )

    @step(3)
    def correct_price(self):
        day = TENDER_DAY + timedelta(self.chance.choice([0, 1, 3, 4, 9]))
        spot(self.cast, self.kg(5700, 5900).quantize(D("0.01")), day, reason="Why")

    @step(4)
    def review(self):
        review_contract(contract().pk)

    @step(3)
    def supplement_all(self):
        supplements.supplement_all(self.officer, contract(), "Why")

    @step(5)
    def close(self):
        expiry.close_contract(self.officer, contract(), "Why")

    @step(1)
    def waive_default(self):
        penalties.waive_default(self.officer, self.one(Default.objects.all()), "Why")

    @step(2)
    def correct_default(self):
        penalties.correct_default(
            self.officer, self.one(Default.objects.all()), *self.shares(), "Why"
        )

    def check_all_can_be_paid(self):
        """Once all is paid, what members have paid in is what the fund and corporation keep."""
        self.clear_the_way()
        review_contract(contract().pk)
        expiry.close_contract(self.officer, contract(), "Why")
        for member in Organisation.objects.filter(role="member"):
            for direction in ("in", "out"):
                while due := abs(total(payments.payable(member, direction), "open_amount")):
                    self.bank(member, due, direction)
        assert not Balance.objects.exclude(open_amount=0).exists()
        assert -net_paid() == total(Obligation.objects.filter(client=None))
