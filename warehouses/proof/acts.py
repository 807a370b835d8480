"""What the acts on a lot's chain made of its deliveries, withdrawals, claims and certificates.

An entry seldom names a party. It is whoever the chain says held the lot at that entry.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ncdex_delivery.accounts.models import AuditEntry

Values = Mapping[str, Any]
Columns = dict[str, Any]  # by the row's attribute

DELIVERY_STATUS_AFTER = {
    "delivery.allocated": "allocated",
    "delivery.settled": "settled",
    "delivery.supplemented": "settled",
    "delivery.reversed": "allocated",
    "delivery.cancelled": "cancelled",
    "delivery.defaulted": "defaulted",
    "delivery.reinstated": "allocated",
}


@dataclass
class Decision:
    """On a certificate."""

    status: str
    superseded_by: int | None = None
    shared: bool = False  # by a split's lots, whose chains do not say which was regraded last


@dataclass
class Acts:
    """By the row's id. A check takes out each row that it finds."""

    deliveries: dict[int, Columns] = field(default_factory=dict)
    # By delivery: whether each of its settlements, in order, is reversed.
    settlements: dict[int, list[bool]] = field(default_factory=dict)
    withdrawals: dict[int, Columns] = field(default_factory=dict)
    claims: dict[int, Columns] = field(default_factory=dict)
    decisions: dict[int, Decision] = field(default_factory=dict)
    ended_samples: set[int] = field(default_factory=set)
    # By lot, as far as its chain has been read.
    _graded_on: dict[int, Decision] = field(default_factory=dict)
    _with_lab: dict[int, int] = field(default_factory=dict)

    def note(self, lot_id: int, lot: Values, entry: AuditEntry) -> None:
        """In the chain's order. `lot` is the lot's state after the entry."""
        details = entry.after.get("details", {})
        if entry.action == "delivery.tendered":
            self._tendered(lot_id, lot, details["delivery"])
        elif entry.action in DELIVERY_STATUS_AFTER:
            self._delivery_moved(entry.action, details)
        elif entry.action == "withdrawal.requested":
            self.withdrawals[details["withdrawal"]] = {
                "lot_id": lot_id,
                "client_id": lot["holder"],
                "member_id": lot["member"],
                "quantity_kg": Decimal(lot["reserved_kg"]) - Decimal(entry.before["reserved_kg"]),
            }
        elif entry.action == "claim.opened":
            self.claims[details["claim"]] = {
                "lot_id": lot_id,
                "client_id": lot["holder"],
                "withdrawal_id": details["withdrawal"],
                "status": "open",
                "awarded": None,
                "decision": "",
            }
        elif entry.action == "claim.decided":
            awarded = None if details["awarded"] is None else Decimal(details["awarded"])
            claim = self.claims.setdefault(details["claim"], {})
            claim.update(status=details["status"], awarded=awarded, decision=entry.reason)
        else:
            self._tested(lot_id, entry.action, details)
        if lot_id in self._with_lab and not lot["sample_out"]:
            self.ended_samples.add(self._with_lab.pop(lot_id))

    def _tendered(self, lot_id: int, lot: Values, pk: int) -> None:
        self.deliveries[pk] = {
            "lot_id": lot_id,
            "contract_id": lot["contract"],
            "specification_id": lot["specification"],
            "seller_id": lot["holder"],
            "selling_member_id": lot["member"],
            "buyer_id": None,
            "status": "tendered",
        }
        if "weighing" in lot:  # the first release's trail has none
            self.deliveries[pk]["weighing_id"] = lot["weighing"]

    def _delivery_moved(self, action: str, details: Values) -> None:
        pk = details["delivery"]
        delivery = self.deliveries.setdefault(pk, {})
        delivery["status"] = DELIVERY_STATUS_AFTER[action]
        if action == "delivery.allocated":
            delivery["buyer_id"] = details["buyer"]
        elif action in ("delivery.settled", "delivery.supplemented"):
            self.settlements.setdefault(pk, []).append(False)
        elif action == "delivery.reversed":
            self.settlements[pk] = [True for _ in self.settlements.get(pk, ())]

    def _tested(self, lot_id: int, action: str, details: Values) -> None:
        standing = self._graded_on.get(lot_id)
        if action == "lot.sampled":
            self._with_lab[lot_id] = details["sample"]
        elif action == "lot.certificate_returned":
            self.decisions[details["certificate"]] = Decision("returned")
        elif action == "withdrawal.checked":
            self.decisions[details["certificate"]] = Decision("accepted")
        elif action == "lot.graded":
            if standing:
                standing.status = "superseded"
                standing.superseded_by = details["certificate"]
            self._graded_on[lot_id] = Decision("accepted")
            self.decisions[details["certificate"]] = self._graded_on[lot_id]
        elif action == "lot.split" and standing:
            standing.shared = True
