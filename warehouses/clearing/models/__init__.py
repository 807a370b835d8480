from warehouses.clearing.models.deliveries import Allocation, Delivery, Intention, Settlement
from warehouses.clearing.models.expiry import (
    CashSettlement,
    Default,
    DefaultShare,
    Expiry,
    Position,
)
from warehouses.clearing.models.funds import Application, Balance, Obligation, Payment

__all__ = [
    "Allocation",
    "Application",
    "Balance",
    "CashSettlement",
    "Default",
    "DefaultShare",
    "Delivery",
    "Expiry",
    "Intention",
    "Obligation",
    "Payment",
    "Position",
    "Settlement",
]
