from warehouses.models.audits import StockAudit, StockCount
from warehouses.models.claims import Claim, Loss
from warehouses.models.documents import Document
from warehouses.models.doubts import SampleOrder, SetAside
from warehouses.models.lots import ClientCorrection, Deposit, Draw, Encumbrance, Lot, Warehouse
from warehouses.models.stock import Holding, LedgerEntry, MemberStock
from warehouses.models.weighings import GradedWeighing, Weighing
from warehouses.models.withdrawals import GatePass, OutboundCheck, Withdrawal
from warehouses.models.yard import Truck

__all__ = [
    "Claim",
    "ClientCorrection",
    "Deposit",
    "Document",
    "Draw",
    "Encumbrance",
    "GatePass",
    "GradedWeighing",
    "Holding",
    "LedgerEntry",
    "Loss",
    "Lot",
    "MemberStock",
    "OutboundCheck",
    "SampleOrder",
    "SetAside",
    "StockAudit",
    "StockCount",
    "Truck",
    "Warehouse",
    "Weighing",
    "Withdrawal",
]
