from warehouses.clearing.models.deliveries import Allocation, Delivery, Obligation, Settlement
from warehouses.clearing.models.expiry import (
    CashSettlement,
    Default,
    DefaultShare,
    Expiry,
    Position,
)

__all__ = [
    "Allocation",
    "CashSettlement",
    "Default",
    "DefaultShare",
    "Delivery",
    "Expiry",
    "Obligation",
    "Position",
    "Settlement",
]
