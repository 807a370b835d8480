"""Rounding and printing of exact figures. Ties round away from zero."""

import re
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

ZERO = Decimal(0)
HUNDRED = Decimal(100)
GRAM = Decimal("0.001")
PAISA = Decimal("0.01")
_BEFORE_A_COMMA = re.compile(r"\d(?=(?:\d\d)*\d{3}$)")


class Step(NamedTuple):
    """One line of working: what it is, how it is reached, and what it comes to."""

    name: str
    label: str
    working: str
    value: Decimal

    def as_json(self) -> dict[str, str]:
        return {**self._asdict(), "value": f"{self.value:f}"}


def rounded(value: Decimal, step: Decimal) -> Decimal:
    """To the places of `step`, a power of ten. Adding zero turns -0.00 into 0.00."""
    return value.quantize(step, ROUND_HALF_UP) + ZERO


def to_kg(value: Decimal) -> Decimal:
    return rounded(value, GRAM)


def to_paisa(value: Decimal) -> Decimal:
    return rounded(value, PAISA)


def plain(value: Decimal) -> str:
    """No exponent and no trailing zeros: 4.50 is 4.5."""
    return f"{value.normalize():f}"


def exact(value: Decimal | None) -> str | None:
    """A figure as JSON holds it."""
    return None if value is None else f"{value:f}"


def grouped(value: Decimal, places: int) -> str:
    """With lakh grouping and a true minus sign."""
    figure = rounded(value, Decimal(1).scaleb(-places))
    whole, point, fraction = f"{abs(figure):f}".partition(".")
    sign = "−" if figure < 0 else ""
    return sign + _BEFORE_A_COMMA.sub(r"\g<0>,", whole) + point + fraction


def rupees(value: Decimal) -> str:
    return ("−" if to_paisa(value) < 0 else "") + "₹" + grouped(abs(value), 2)


def kilograms(value: Decimal) -> str:
    return f"{grouped(value, 3)} kg"
