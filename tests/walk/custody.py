"""Custody and delivery actions with random figures, and a plain account of what they should do.

The account is kept from what each action was told, never from what the product stored.
"""

from collections import Counter

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404

from assaying.models import Certificate, Sample
from ncdex_delivery import clock
from ncdex_delivery.accounts.services import save_record
from ncdex_delivery.errors import InputError, Refused
from tests.support import D, fresh
from warehouses import standing
from warehouses.clearing.models import Delivery
from warehouses.clearing.services import settlements, supplements, tenders
from warehouses.models import (
    Claim,
    ClientCorrection,
    Encumbrance,
    GatePass,
    Loss,
    Lot,
    StockAudit,
    Truck,
    Withdrawal,
)
from warehouses.services import (
    audits,
    claims,
    client_corrections,
    corrections,
    deposits,
    encumbrances,
    gate_passes,
    gate_slips,
    grading,
    lapses,
    losses,
    packages,
    sampling,
    splits,
    title,
    weighings,
    withdrawals,
    yard,
)

TARE = D(7000)
RESULTS = [
    *[{"moisture": "4.6"}, {"moisture": "5.6"}, {"fotri": "2.8"}] * 3,
    {"oil": "41"},
    {"sand": "9"},
    {"fotri": "3.3"},
    {"sand": ""},
]


class NothingToActOn(Exception):
    pass


def step(weight):
    def mark(action):
        action.weight = weight
        return action

    return mark


class CustodyWalk:
    def __init__(self, cast, chance):
        self.cast, self.chance, self.done = cast, chance, Counter()
        self.keeper, self.officer = cast.users["warehouse1"], cast.officer
        self.place = cast.warehouses["DEESA"]
        self.in_store = D(0)
        self.taken = {}  # what each standing pass or write-off took off the books
        self.latest = {}  # each lot's last result, unless an officer has set it aside

    @classmethod
    def steps(cls):
        found = {name: getattr(getattr(cls, name), "weight", 0) for name in dir(cls)}
        return {name: weight for name, weight in found.items() if weight}

    def take(self, name):
        try:
            with transaction.atomic():
                getattr(self, name)()
            self.done[name] += 1
        except (Refused, InputError, PermissionDenied, Http404, NothingToActOn):
            pass
        assert sum(Lot.objects.values_list("physical_kg", flat=True)) == self.in_store, name

    def one(self, rows):
        if rows := list(rows.order_by("pk")):
            return self.chance.choice(rows)
        raise NothingToActOn

    def lot(self, **likely):
        """Mostly one that the action suits, and sometimes any at all."""
        suits = Lot.objects.filter(physical_kg__gt=0, **likely)
        return self.one(suits if self.chance.random() < 0.85 else Lot.objects.all())

    def kg(self, low, high):
        return D(self.chance.randint(low * 1000, high * 1000)).scaleb(-3)

    def client(self):
        return fresh(self.chance.choice(list(self.cast.clients.values())))

    def member(self, lot):
        return self.cast.of(lot.member_id)

    def either(self):
        return self.chance.choice([self.keeper, self.officer])

    def lab(self):
        return self.cast.lab(self.chance.randint(1, 2))

    def arrive(self, gross, client, truck=None):
        load, vehicle = gross - TARE, truck.vehicle if truck else self.cast.vehicle()
        count = 2 if 10_000 < load < 11_000 else 1
        bags = int(load / count / 76)
        entries = [
            deposits.LotEntry(bags, D(bags), "A", weighed) for weighed in [D(5067), None][-count:]
        ]
        arrival = deposits.Arrival(
            self.place,
            client,
            "CASTOR",
            gross,
            TARE,
            entries,
            vehicle,
            {"small_seed": "yes"},
            truck=truck,
        )
        deposit = deposits.record_deposit(self.keeper, arrival)
        self.in_store += load - bags * count
        return deposit

    def gross(self):
        return (
            TARE
            + self.chance.choice([5080, 5080, 5080, 4850, 5400, 10_150, 12_000])
            + self.kg(0, 30)
        )

    @step(2)
    def deposit(self):
        self.arrive(self.gross(), self.client())

    @step(3)
    def deposit_and_grade(self):
        client = self.client()
        if standing.inactive(client):
            raise NothingToActOn
        self.cast.grade(self.arrive(self.gross(), client).lots.first(), moisture="5.2")

    @step(2)
    def weigh_in(self):
        yard.weigh_in(
            self.keeper,
            self.place,
            "deposit",
            self.client(),
            self.cast.vehicle(),
            self.gross(),
            "CASTOR",
        )

    @step(2)
    def weigh_out(self):
        truck = self.one(Truck.objects.all())
        self.arrive(truck.first_kg, truck.client, truck)

    @step(1)
    def send_away(self):
        yard.send_away(self.keeper, self.one(Truck.objects.filter(status="in_yard")), "Why")

    @step(1)
    def print_slip(self):
        gate_slips.gate_slip(self.keeper, self.lot().deposit)

    @step(5)
    def sample(self):
        sampling.draw_sample(self.keeper, self.lot(sample_out=""), self.lab())

    @step(2)
    def retest(self):
        sampling.send_for_retest(self.either(), self.lot(status="in_stock"), self.lab(), "Why")

    @step(1)
    def ask(self):
        lot, purpose = self.lot(status="in_stock"), self.chance.choice(["retest", "revalidation"])
        sampling.ask_for_sample(
            self.chance.choice([self.officer, self.member(lot)]), lot, purpose, "Why"
        )

    @step(9)
    def certify(self):
        sample, readings = (
            self.one(Sample.objects.filter(status="waiting")),
            self.chance.choice(RESULTS),
        )
        self.cast.certify(sample, days=self.chance.choice([0, 90, 90, 90]), **readings)
        self.latest[sample.draw.lot_id] = readings

    @step(6)
    def accept(self):
        sampling.accept_certificate(
            self.keeper, self.one(Certificate.objects.filter(status="submitted"))
        )

    @step(1)
    def send_back(self):
        sampling.return_certificate(
            self.keeper, self.one(Certificate.objects.filter(status="submitted")), "Why"
        )

    @step(3)
    def cancel_sample(self):
        sampling.cancel_sample(
            self.either(), self.one(Sample.objects.filter(status="submitted")), "Why"
        )

    @step(1)
    def let_grade_stand(self):
        self.latest.pop(
            sampling.let_grade_stand(self.officer, self.lot(doubted=True), "Why").pk, None
        )

    @step(1)
    def correct_gate_check(self):
        lot = self.lot()
        answer = "no" if lot.gate_facts["small_seed"] == "yes" else "yes"
        grading.answer_gate_checks(self.officer, lot, {"small_seed": answer}, "Why")

    @step(3)
    def reweigh(self):
        lot, net = self.lot(outcome="rejected"), self.kg(4950, 5100)
        weighings.reweigh(self.keeper, lot, net + 67, D(67), 67, "Why")
        self.in_store += net - lot.net_kg

    @step(2)
    def correct_weight(self):
        lot, change = self.lot(), self.kg(-80, 80)
        corrections.correct_weight(
            self.either(), lot, lot.weighed_kg + change, lot.packaging_kg, lot.packages, "Why"
        )
        self.in_store += change

    @step(2)
    def correct_truck(self):
        lot, change = self.lot(split_from=None), self.kg(-80, 80)
        deposit = lot.deposit
        corrections.correct_truck(
            self.either(),
            deposit,
            deposit.gross_kg + change,
            deposit.tare_kg,
            "Why",
            weights={lot.pk: lot.gate_kg + change},
        )
        self.in_store += lot.gate_kg + change - lot.weighed_kg

    @step(1)
    def reverse_deposit(self):
        lot = self.lot()
        corrections.reverse_deposit(self.either(), lot, "Why")
        self.in_store -= lot.net_kg

    @step(2)
    def correct_client(self):
        client_corrections.correct_client(self.keeper, self.lot(), self.client(), "Why")

    @step(3)
    def decide_client(self):
        asked = self.one(ClientCorrection.objects.filter(status="asked"))
        client_corrections.decide_client(
            self.member(asked.lot), asked, self.chance.random() < 0.7, "Why"
        )

    @step(3)
    def split(self):
        lot = self.lot(weighed_kg__gt=6000)
        entry = deposits.LotEntry(66, D(66), "B", self.kg(5050, 5100))
        part, _ = splits.split(self.keeper, lot, [entry], "Why")
        self.latest[part.pk] = self.latest.get(lot.pk, {})

    @step(1)
    def undo_split(self):
        splits.undo_split(self.either(), self.lot(weighing__kind="remainder"), "Why")

    @step(1)
    def hold(self):
        encumbrances.place_hold(self.either(), self.lot(), "Why")

    @step(1)
    def pledge(self):
        lot = self.lot(status="in_stock")
        encumbrances.pledge(self.member(lot), lot, "Bank", D(1))

    @step(4)
    def release(self):
        encumbrances.release(
            self.either(), self.one(Encumbrance.objects.filter(released_at=None)), "Why"
        )

    @step(1)
    def transfer(self):
        lot = self.lot()
        title.transfer(self.member(lot), lot, self.client(), "Why")

    @step(4)
    def withdraw(self):
        lot, kg = self.lot(), self.chance.choice([None, self.kg(100, 3000)])
        withdrawals.request_withdrawal(self.member(lot), lot, kg, self.chance.random() < 0.5)

    def withdrawal(self, *statuses):
        return self.one(Withdrawal.objects.filter(status__in=statuses))

    @step(4)
    def sample_outbound(self):
        sampling.draw_outbound_sample(self.keeper, self.withdrawal("requested"), self.lab())

    @step(3)
    def waive(self):
        withdrawals.waive_assay(self.officer, self.withdrawal("requested", "assaying"), "Why")

    @step(2)
    def cancel_withdrawal(self):
        withdrawals.cancel_withdrawal(self.either(), self.withdrawal(*Withdrawal.OPEN), "Why")

    @step(3)
    def load(self):
        first = self.withdrawal("ready")
        others = Withdrawal.objects.filter(status="ready", client=first.client).exclude(
            lot=first.lot
        )
        loads, took = [], []
        for each in [first, *others.order_by("pk")[:1]]:
            last = self.chance.random() < 0.5
            net = each.remaining_kg + self.kg(-90, 10) if last else self.kg(80, 100) * 10
            left = packages.packages_left(each.lot)
            bags = max(1, min(left, round(net / 75)))
            loads.append(gate_passes.Load(each, bags, D(bags), net + bags, last))
            took.append(
                each.lot.physical_kg if last and each.remaining_kg == each.lot.physical_kg else net
            )
        gross = TARE + sum(load.weighed_kg for load in loads)
        rows = gate_passes.release_truck(
            self.keeper, loads, self.cast.vehicle(), gross, TARE, "Why"
        )
        self.taken[str(rows[0])] = sum(took)
        self.in_store -= sum(took)

    @step(2)
    def reverse_pass(self):
        row = gate_passes.reverse_gate_pass(self.either(), self.one(GatePass.objects.all()), "Why")
        self.in_store += self.taken.pop(str(row))

    @step(1)
    def write_off(self):
        lot, kg = self.lot(), self.chance.choice([None, self.kg(10, 150)])
        loss = losses.write_off(self.officer, lot, "Why", kg)
        self.taken[str(loss)] = kg or lot.physical_kg
        self.in_store -= self.taken[str(loss)]

    @step(1)
    def reverse_write_off(self):
        loss = losses.reverse_write_off(
            self.officer, self.one(Loss.objects.filter(gate_pass=None)), "Why"
        )
        self.in_store += self.taken.pop(str(loss))

    @step(1)
    def decide_claim(self):
        claims.decide_claim(self.officer, self.one(Claim.objects.all()), True, "Why", D(100))

    @step(1)
    def audit(self):
        audit = StockAudit.objects.filter(status="counting").first()
        if audit is None:
            audits.open_audit(self.officer, self.place)
            return
        found = [
            audits.Found(line.lot_id, max(0, line.book_packages - (self.chance.random() < 0.1)))
            for line in audits.lines_of(audit)
        ]
        audits.complete_audit(
            self.officer, audits.record_counts(self.officer, audit, found), "Auditors"
        )

    @step(1)
    def suspend_or_restore(self):
        client = fresh(self.cast.clients["C2"])
        client.active = not client.active
        save_record(self.officer, client)

    @step(1)
    def sweep(self):
        lapses.mark_lapses()

    @step(7)
    def tender(self):
        lot = self.lot(status="in_stock", credited_kg__gt=0)
        tenders.tender(self.member(lot), lot, "2024-04")

    @step(1)
    def cancel_tender(self):
        tenders.cancel_tender(
            self.officer, self.one(Delivery.objects.filter(status__in=Delivery.OPEN)), "Why"
        )

    @step(5)
    def allocate(self):
        tenders.allocate(
            self.officer, self.one(Delivery.objects.filter(status="tendered")), self.client()
        )

    @step(4)
    def settle(self):
        self.check_delivered(
            settlements.settle(self.officer, self.one(Delivery.objects.filter(status="allocated")))
        )

    def check_delivered(self, delivery):
        latest, lot = self.latest.get(delivery.lot_id, {}), delivery.lot
        assert D(latest.get("oil", 47)) >= 47 and D(latest.get("sand") or 0) <= 1, lot
        assert delivery.settlement.grading.discount_pct >= D(latest.get("fotri", 2)) - 2, lot
        assert delivery.settlement.grading.certificate.valid_until >= clock.today()
        assert not lot.encumbrances.filter(released_at=None).exists()
        assert delivery.seller.active and delivery.buyer.active

    @step(2)
    def supplement(self):
        corrected = Delivery.objects.filter(status="settled", weighing__correction__isnull=False)
        supplements.supplement(self.officer, self.one(corrected), "Why")

    def clear_the_way(self):
        """Undo or finish whatever is under way, by ordinary actions."""
        for client in map(fresh, self.cast.clients.values()):
            client.active = True
            save_record(self.officer, client)
        for delivery in Delivery.objects.filter(status__in=Delivery.OPEN):
            tenders.cancel_tender(self.officer, delivery, "Why")
        for each in Encumbrance.objects.filter(released_at=None):
            encumbrances.release(self.officer, each, "Why")
        for each in ClientCorrection.objects.filter(status="asked"):
            client_corrections.decide_client(self.officer, each, False, "Why")
        for each in Withdrawal.objects.filter(status__in=Withdrawal.OPEN):
            withdrawals.cancel_withdrawal(self.officer, each, "Why")
        for each in Sample.objects.filter(status__in=Sample.OPEN):
            sampling.cancel_sample(self.officer, each, "Why")

    def check_no_lot_is_stuck(self):
        """A sound lot of the right size can be made deliverable, and any lot can leave."""
        self.clear_the_way()
        for lot in Lot.objects.filter(physical_kg__gt=0):
            if (
                not lot.broken
                and 4990 <= lot.physical_kg <= 5100
                and lot.gate_facts["small_seed"] == "yes"
            ):
                for lab in (1, 2, 1):  # a first sample, and a fresh one at each lab
                    lot = self.cast.grade(lot, lab) if standing.obstacle(lot) else lot
                assert standing.obstacle(lot) is None
            self.cast.load(self.cast.withdraw(lot), lot.physical_kg)
        assert not Lot.objects.filter(physical_kg__gt=0).exists()
