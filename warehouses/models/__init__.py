from warehouses.models.documents import Document
from warehouses.models.lots import Deposit, Draw, Encumbrance, Lot, Warehouse
from warehouses.models.stock import Holding, LedgerEntry
from warehouses.models.withdrawals import Claim, GatePass, OutboundCheck, Withdrawal

__all__ = [
    "Claim",
    "Deposit",
    "Document",
    "Draw",
    "Encumbrance",
    "GatePass",
    "Holding",
    "LedgerEntry",
    "Lot",
    "OutboundCheck",
    "Warehouse",
    "Withdrawal",
]
