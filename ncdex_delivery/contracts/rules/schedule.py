"""A contract's announced discount rates, for parameters whose specification gives none."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any, Self

from ncdex_delivery.contracts.rules.parameters import CodeParameter, NumberParameter, Parameter
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.figures import exact


@dataclass(frozen=True)
class Rate:
    """An inclusive range. Codes run in the order that the specification lists them."""

    parameter: str
    start: str
    end: str
    discount_pct: Decimal | None = None
    per_point: Decimal | None = None
    row: int | None = None


def scheduled(parameter: Parameter) -> bool:
    return parameter.is_scheduled


def band_ends(parameter: Parameter) -> list[tuple[str, str]]:
    """The ranges that a schedule must cover, as its rows would write them."""
    return [(_value(parameter, low), _value(parameter, high)) for low, high in _bands(parameter)]


class Schedule:
    """Rates that cover every discount band once. Anything else is an InputError."""

    def __init__(self, spec: Specification, rates: Iterable[Rate], file: str = "") -> None:
        self.rates = tuple(rates)
        self._parameters = {p.name: p for p in spec.parameters if scheduled(p)}
        self._ranges: dict[str, list[tuple[int, int, Rate]]] = {n: [] for n in self._parameters}
        problems = []
        for rate in self.rates:
            try:
                self._add(rate)
            except InputError as error:
                fault = error.problems[0]
                problems.append(Problem(fault.message, fault.column, rate.row, file))
        if problems := problems or list(self._gaps(file)):
            raise InputError(problems)

    @classmethod
    def from_json(cls, spec: Specification, rows: Iterable[Mapping[str, Any]]) -> Self:
        def figure(text: str | None) -> Decimal | None:
            return None if text is None else Decimal(text)

        return cls(
            spec,
            (
                Rate(
                    r["parameter"],
                    r["from"],
                    r["to"],
                    figure(r["discount_pct"]),
                    figure(r["per_point"]),
                )
                for r in rows
            ),
        )

    def as_json(self) -> list[dict[str, str | None]]:
        return [
            {
                "parameter": rate.parameter,
                "from": rate.start,
                "to": rate.end,
                "discount_pct": exact(rate.discount_pct),
                "per_point": exact(rate.per_point),
            }
            for rate in self.rates
        ]

    def rate_for(self, name: str, value: Decimal | str) -> Rate:
        at = _position(self._parameters[name], str(value), name)
        return next(rate for start, end, rate in self._ranges[name] if start <= at <= end)

    def _add(self, rate: Rate) -> None:
        parameter = self._parameters.get(rate.parameter)
        if parameter is None:
            known = ", ".join(self._parameters) or "none in this specification"
            raise InputError(f"'{rate.parameter}' has no scheduled discount ({known})", "parameter")
        figures = [f for f in (rate.discount_pct, rate.per_point) if f is not None]
        if len(figures) != 1:
            raise InputError("give either discount_pct or per_point", "discount_pct")
        if not 0 <= figures[0] <= 100:
            raise InputError(f"{figures[0]} is not between 0 and 100", "discount_pct")
        if rate.per_point is not None and isinstance(parameter, CodeParameter):
            raise InputError("codes have no distance from par; give discount_pct", "per_point")
        start = _position(parameter, rate.start, "from")
        end = _position(parameter, rate.end, "to")
        span = f"{rate.start} to {rate.end}"
        if not any(low <= start <= end <= high for low, high in _bands(parameter)):
            raise InputError(f"{span} is not a range within a discount band", "from")
        for other_start, other_end, other in self._ranges[rate.parameter]:
            if start <= other_end and other_start <= end:
                raise InputError(f"{span} overlaps {other.start} to {other.end}", "from")
        self._ranges[rate.parameter].append((start, end, rate))

    def _gaps(self, file: str) -> Iterator[Problem]:
        for name, parameter in self._parameters.items():
            for low, high in _bands(parameter):
                within = sorted((s, e) for s, e, _ in self._ranges[name] if low <= s <= high)
                for start, end in [*within, (high + 1, high)]:
                    if start > low:
                        gap = f"{_value(parameter, low)} to {_value(parameter, start - 1)}"
                        yield Problem(f"no rate covers {name} from {gap}", file=file)
                    low = end + 1


# Numbers and codes are both placed on whole-number positions, so one coverage check serves.
def _position(parameter: Parameter, text: str, column: str) -> int:
    if isinstance(parameter, CodeParameter):
        if text not in parameter.discounted:
            codes = ", ".join(parameter.discounted)
            raise InputError(f"'{text}' is not a discounted code ({codes})", column)
        return parameter.discounted.index(text)
    assert isinstance(parameter, NumberParameter)
    try:
        steps, left = divmod(Decimal(text), parameter.step)
        if not left:
            return int(steps)
    except (InvalidOperation, ValueError):
        pass
    raise InputError(f"'{text}' is not a number of at most {parameter.places} places", column)


def _value(parameter: Parameter, position: int) -> str:
    if isinstance(parameter, NumberParameter):
        return f"{position * parameter.step:f}"
    assert isinstance(parameter, CodeParameter)
    return parameter.discounted[position]


def _bands(parameter: Parameter) -> list[tuple[int, int]]:
    if isinstance(parameter, NumberParameter):
        step = parameter.step
        return [(int(low / step), int(high / step)) for low, high in parameter.discount_bands()]
    assert isinstance(parameter, CodeParameter)
    return [(0, len(parameter.discounted) - 1)]
