"""Which weights are impossible, and which are only unusual. Functions of values alone."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ncdex_delivery.contracts.rules.addenda import setting
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.errors import InputError
from ncdex_delivery.figures import ZERO, kilograms, plain

MOST_LOTS = 40
SLIP_OF_UNITS = 10  # times the usual package, up or down
LIGHTEST_VEHICLE_KG = 200
# Past these a figure needs confirming. They refuse nothing.
ODD_PACKAGE_PCT = 25
ODD_PACKAGING_PCT = 5
ODD_TARE_PCT = 10


def usual_package_kg(spec: Specification) -> Decimal | None:
    usual = setting(spec, spec.custody, "package_kg")
    return Decimal(usual) if usual else None


def _each(spec: Specification, net_kg: Decimal, packages: int) -> str:
    package = spec.quantity.package if spec.quantity else "package"
    return (
        f"{kilograms(net_kg)} net in {packages} {package}{'s' if packages > 1 else ''} is "
        f"{kilograms(net_kg / packages)} a {package}, where about "
        f"{plain(usual_package_kg(spec) or ZERO)} kg is usual."
    )


def impossible(spec: Specification, net_kg: Decimal, packages: int) -> str:
    """Why these packages cannot weigh this, or nothing if they can."""
    usual = usual_package_kg(spec)
    mean = net_kg / packages
    if usual is None or usual / SLIP_OF_UNITS <= mean <= usual * SLIP_OF_UNITS:
        return ""
    return f"{_each(spec, net_kg, packages)} Check the count, and that the weights are in kg."


def odd_packages(
    spec: Specification, net_kg: Decimal, packaging_kg: Decimal, packages: int
) -> Iterator[str]:
    usual = usual_package_kg(spec)
    if usual and abs(net_kg / packages - usual) * 100 > usual * ODD_PACKAGE_PCT:
        yield _each(spec, net_kg, packages)
    if not packaging_kg:
        yield "The packaging is given as nil, so it is counted as goods."
    if packaging_kg * 100 > net_kg * ODD_PACKAGING_PCT:
        yield f"Packaging of {kilograms(packaging_kg)} is heavy for {kilograms(net_kg)} net."


def odd_lot(
    spec: Specification, net_kg: Decimal, packaging_kg: Decimal, packages: int
) -> Iterator[str]:
    if spec.quantity:
        low, high = spec.quantity.limits
        if not low <= net_kg <= high:
            yield (
                f"{kilograms(net_kg)} net is outside a deliverable lot's range, "
                f"{kilograms(low)} to {kilograms(high)}."
            )
    yield from odd_packages(spec, net_kg, packaging_kg, packages)


def odd_tare(tare_kg: Decimal, last_kg: Decimal | None) -> Iterator[str]:
    if not tare_kg:
        yield "The vehicle's tare is nil."
    elif last_kg and abs(tare_kg - last_kg) * 100 > last_kg * ODD_TARE_PCT:
        yield f"The tare is {kilograms(tare_kg)}; this vehicle's last was {kilograms(last_kg)}."
    elif tare_kg < LIGHTEST_VEHICLE_KG:
        yield f"A tare of {kilograms(tare_kg)} is less than a vehicle weighs."


def shares_of(load_kg: Decimal, given: Sequence[Decimal | None], field: str) -> list[Decimal]:
    """Each lot's part of a truck's load. One may be left out, and takes the rest."""
    if not 1 <= len(given) <= MOST_LOTS:
        raise InputError(f"A truck carries from 1 to {MOST_LOTS} lots.", field)
    weighed = sum(filter(None, given), ZERO)
    if given.count(None) > 1:
        raise InputError("Give each lot's weight; only one may be left to take the rest.", field)
    if weighed >= load_kg if None in given else weighed != load_kg:
        raise InputError(
            f"The lots' weights come to {kilograms(weighed)}, but the truck's load (gross less "
            f"tare) is {kilograms(load_kg)}.",
            field,
        )
    return [load_kg - weighed if weight is None else weight for weight in given]
