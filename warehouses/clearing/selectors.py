"""What stands in the way of open deliveries."""

from collections import Counter
from collections.abc import Sequence

from ncdex_delivery.contracts.selectors import Rules
from warehouses.clearing.models import Delivery
from warehouses.clearing.services.settlements import obstacles

MOST_EXAMINED = 50  # open deliveries, oldest first


def reasons(deliveries: Sequence[Delivery], rules: Rules) -> list[tuple[str, int]]:
    return list(
        Counter(reason for delivery in deliveries for reason in obstacles(delivery, rules)).items()
    )


# All that `obstacles` reads.
EXAMINED = (
    "contract", "specification", "weighing__correction", "buyer__member", "lot__holder__member",
    "lot__warehouse__operator", "lot__grading__weighed",
)  # fmt: skip
