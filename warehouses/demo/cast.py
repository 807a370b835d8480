"""The demo's made-up organisations, and a short way to put a lot through each step."""

import secrets
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import count
from typing import Any

from assaying.models import Certificate, Empanelment, Sample
from assaying.services.certificates import submit_certificate
from assaying.services.typed import typed_draft
from ncdex_delivery import clock
from ncdex_delivery.accounts import services
from ncdex_delivery.accounts.models import ASSAYER, MEMBER, WAREHOUSE, Client, Organisation, User
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.months import first_day
from warehouses.clearing.models import Delivery, Payment
from warehouses.clearing.services import payments, settlements, tenders
from warehouses.models import Lot, Truck, Warehouse, Withdrawal
from warehouses.services import deposits, gate_passes, sampling, withdrawals, yard
from warehouses.services.packages import packages_left

PAR = {
    "CASTOR": {"oil": "47.8", "fotri": "1.7", "sand": "0.4", "moisture": "4.6"},
    "COTTON": {
        "colour_grade": "31-2",
        "staple": "29.4",
        "micronaire": "4.1",
        "strength": "29.6",
        "trash": "2.9",
        "moisture": "8.1",
    },
    "JUTE": {
        "strength": "fairly good",
        "major_defects": "absent",
        "specks": "14",
        "root": "11",
        "colour": "fairly average",
        "fineness": "well separated",
        "density": "medium bodied",
        "score": "61",
    },
}
# The usual warehouse, net kilograms, packages and packaging tare.
USUAL = {
    "CASTOR": ("DEESA", 5000, 67, 67),
    "COTTON": ("RAJKOT", 17000, 100, 150),
    "JUTE": ("KOLKATA", 10000, 66, 66),
}
ORGANISATIONS = (
    ("WH1", "Demo Warehousing West", WAREHOUSE, "warehouse1"),
    ("WH2", "Demo Storage Company", WAREHOUSE, "warehouse2"),
    ("LAB1", "Demo Assay Laboratory", ASSAYER, "assayer1"),
    ("LAB2", "Demo Testing House", ASSAYER, "assayer2"),
    ("M1", "Demo Commodities", MEMBER, "member1"),
    ("M2", "Demo Agro Brokers", MEMBER, "member2"),
)
CLIENTS = (
    ("member1", "C1", "Demo Seed Traders"),
    ("member1", "C2", "નમૂના ટ્રેડર્સ & Sons (Demo)"),
    ("member2", "C3", "Demo Oil Mills"),
    ("member2", "C4", "नमूना उद्योग (Demo)"),
)
CENTRES = {
    "Deesa": "warehouse1",
    "Rajkot": "warehouse1",
    "Kadi": "warehouse2",
    "Kolkata": "warehouse2",
}
TARE = Decimal(7250)


class Cast:
    def __init__(self) -> None:
        self.users: dict[str, User] = {}
        self.passwords: dict[str, str] = {}
        self.clients: dict[str, Client] = {}
        self.warehouses: dict[str, Warehouse] = {}
        self._serial = count(1)

    def assemble(self) -> "Cast":
        today = clock.today()
        self.passwords["officer1"] = secrets.token_urlsafe(9)
        officer = services.create_first_officer(
            "Demo Clearing Corporation", "officer1", self.passwords["officer1"]
        )
        self.officer = officer
        self.users["officer1"] = officer
        self._add_user("officer2", officer.organisation)
        for code, name, role, username in ORGANISATIONS:
            organisation = Organisation(
                code=code, name=name, role=role, address="1 Made-up Road, Nowhere"
            )
            services.save_record(officer, organisation)
            self._add_user(username, organisation)
            if role == ASSAYER:
                self._empanel(organisation)
        for username, code, name in CLIENTS:
            self.clients[code] = services.add_client(
                self.users[username], code, name, address=f"Shop {code}, Made-up Market Yard"
            )
        for centre, username in CENTRES.items():
            warehouse = Warehouse(
                operator=self.users[username].organisation,
                code=centre.upper(),
                name=f"Demo Godown, {centre}",
                address=f"Plot 1, Made-up Estate, {centre}",
                centre=centre,
                registration_number=f"DEMO/{centre.upper()}/001",
                registration_valid_until=today + timedelta(1000),
                storage_rate="₹4 a tonne a day (made up)",
                handling_rate="₹6 a package (made up)",
                insurer="Demo Insurance",
            )
            services.save_record(officer, warehouse)
            self.warehouses[warehouse.code] = warehouse
        return self

    def recall(self) -> "Cast":
        """The same, from a database that has them already."""
        self.users = {user.username: user for user in User.objects.order_by("pk")}
        self.clients = {client.code: client for client in Client.objects.order_by("-pk")}
        self.warehouses = {warehouse.code: warehouse for warehouse in Warehouse.objects.all()}
        self.officer = self.users["officer1"]
        self._serial = count(Lot.objects.count() + 1000)
        return self

    def _add_user(self, username: str, organisation: Organisation | None) -> None:
        user = User(username=username, organisation=organisation)
        self.users[username] = user
        self.passwords[username] = secrets.token_urlsafe(9)
        user.set_password(self.passwords[username])
        services.save_record(self.officer, user)

    def _empanel(self, lab: Organisation) -> None:
        today = clock.today()
        valid = {"valid_from": today - timedelta(400), "valid_until": today + timedelta(1000)}
        for commodity in PAR:
            services.save_record(self.officer, Empanelment(lab=lab, commodity=commodity, **valid))

    def of(self, organisation_id: int | None) -> User:
        return next(user for user in self.users.values() if user.organisation_id == organisation_id)

    def lab(self, number: int) -> Any:
        return self.users[f"assayer{number}"].organisation

    def deposit(
        self,
        commodity: str = "CASTOR",
        client: str = "C1",
        net: Any = None,
        at: str = "",
        contract: str = "",
        **facts: str,
    ) -> Lot:
        place, usual, packages, packaging = USUAL[commodity]
        warehouse = self.warehouses[at or place]
        rules = Rules()
        serial = next(self._serial)
        month = contract or rules.nearest_month(commodity, clock.today())
        expires = first_day(month)
        answers = {
            fact.name: "yes" if fact.kind == "check" else fact.season(expires.year, expires.month)
            for fact in rules.rulebook.specification(commodity, month, clock.today()).gate_facts
            if fact.kind != "count"
        }
        arrival = deposits.Arrival(
            warehouse,
            self.clients[client],
            commodity,
            gross_kg=TARE + packaging + Decimal(net or usual),
            tare_kg=TARE,
            lots=[deposits.LotEntry(packages, Decimal(packaging), f"A-{serial}")],
            vehicle=f"XX00DM{1000 + serial}",
            gate_facts=answers | facts,
            contract=month,
        )
        lot: Lot = deposits.record_deposit(self.of(warehouse.operator_id), arrival).lots.get()
        return lot

    def sample(self, lot: Lot, lab: int = 1) -> Sample:
        return sampling.draw_sample(self.of(lot.operator_id), lot, self.lab(lab))

    def certify(
        self, sample: Sample, days: int = 180, bales: Sequence[dict[str, str]] = (), **readings: str
    ) -> Certificate:
        spec = sample.specification.spec
        today = clock.today()
        usual = {
            name: value
            for name, value in PAR[spec.commodity].items()
            if not (bales and name in bales[0])
        }
        details: dict[str, Any] = {
            "tested_on": today,
            "valid_until": today + timedelta(days),
            "method": "Demo method",
        }
        draft = typed_draft(
            spec,
            sample.code,
            usual | readings,
            bales,
            number=f"DEMO-{sample.pk:04}-{sample.certificates.count() + 1}",
            signatory="Demo signatory",
            **details,
        )
        return submit_certificate(self.of(sample.lab_id), draft)

    def accept(self, certificate: Certificate) -> Lot:
        sampling.accept_certificate(self.of(certificate.sample.sender_id), certificate)
        lot: Lot = Lot.objects.get(draws__sample=certificate.sample_id)
        return lot

    def grade(self, lot: Lot, lab: int = 1, **readings: Any) -> Lot:
        return self.accept(self.certify(self.sample(lot, lab), **readings))

    def tender(self, lot: Lot, month: str = "") -> Delivery:
        lot.refresh_from_db()
        return tenders.tender(self.of(lot.member_id), lot, month)

    def deliver(self, lot: Lot, buyer: str, month: str = "") -> Delivery:
        return settlements.settle(
            self.officer,
            tenders.allocate(self.officer, self.tender(lot, month), self.clients[buyer]),
        )

    def pay(
        self, member: str, amount: Any = None, direction: str = "in", against: str = ""
    ) -> Payment:
        """By default, all that is open that way."""
        party = Organisation.objects.get(code=member)
        due = sum(abs(balance.open_amount) for balance in payments.payable(party, direction))
        reference = f"DEMO{Payment.objects.count() + 1:06}"
        return payments.record_payment(
            self.officer, party, Decimal(amount or due), reference, direction, None, against
        )

    def withdraw(self, lot: Lot, kg: Any = None, assay: bool = False) -> Withdrawal:
        lot.refresh_from_db()
        return withdrawals.request_withdrawal(
            self.of(lot.member_id), lot, kg and Decimal(kg), assay
        )

    def check(self, withdrawal: Withdrawal, lab: int = 2, **readings: Any) -> Withdrawal:
        sample = sampling.draw_outbound_sample(
            self.of(withdrawal.lot.operator_id), withdrawal, self.lab(lab)
        )
        self.accept(self.certify(sample, **readings))
        withdrawal.refresh_from_db()
        return withdrawal

    def load(self, withdrawal: Withdrawal, net: Any, packages: int = 0, **options: Any) -> Any:
        """By default, in as many packages as that weight came in."""
        lot = Lot.objects.get(pk=withdrawal.lot_id)
        if not packages:
            left = packages_left(lot)
            last = options.get("last") or Decimal(net) >= lot.physical_kg
            share = round(left * Decimal(net) / (lot.physical_kg or 1))
            packages = max(1, min(share, left if last else left - 1))
        weights = TARE + packages + Decimal(net), TARE, Decimal(packages)
        return gate_passes.issue_gate_pass(
            self.of(lot.operator_id), withdrawal, self.vehicle(), *weights, packages, **options
        )

    def vehicle(self) -> str:
        return f"XX00DM{1000 + next(self._serial)}"

    def weigh_in(
        self, first_kg: Any, client: str = "C1", at: str = "DEESA", purpose: str = "deposit"
    ) -> Truck:
        warehouse = self.warehouses[at]
        keeper = self.of(warehouse.operator_id)
        holder = self.clients[client]
        return yard.weigh_in(
            keeper, warehouse, purpose, holder, self.vehicle(), Decimal(first_kg), "CASTOR"
        )
