from warehouses.models.deliveries import Allocation, Delivery, Obligation, Settlement
from warehouses.models.documents import Document
from warehouses.models.expiry import CashSettlement, Default, DefaultShare, Expiry, Position
from warehouses.models.lots import Deposit, Draw, Encumbrance, Lot, Warehouse
from warehouses.models.stock import Holding, LedgerEntry
from warehouses.models.withdrawals import Claim, GatePass, OutboundCheck, Withdrawal

__all__ = [
    "Allocation",
    "CashSettlement",
    "Claim",
    "Default",
    "DefaultShare",
    "Delivery",
    "Deposit",
    "Document",
    "Draw",
    "Encumbrance",
    "Expiry",
    "GatePass",
    "Holding",
    "LedgerEntry",
    "Lot",
    "Obligation",
    "OutboundCheck",
    "Position",
    "Settlement",
    "Warehouse",
    "Withdrawal",
]
