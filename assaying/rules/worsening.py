"""Whether another result would give a lot a worse grade than the one it has."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from assaying.rules.findings import Finding, judge
from assaying.rules.prices import off_each_kg
from assaying.rules.readings import Reading
from assaying.rules.relations import with_sums
from ncdex_delivery.contracts.rules.parameters import NumberParameter, Parameter
from ncdex_delivery.contracts.rules.schedule import Schedule
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import ZERO

Readings = Mapping[str, Reading]


def worse_in(
    spec: Specification, schedule: Schedule | None, graded: Readings, other: Readings
) -> list[str]:
    """The parameters on which `other` breaks a limit, or by which it earns a lower price."""
    worse = []
    dearer = []
    extra = ZERO
    extra_rupees = Fraction(0)
    graded = with_sums(spec, graded)
    other = with_sums(spec, other)
    for parameter in spec.parameters:
        old, new = (
            judge(spec, parameter, r.get(parameter.name), schedule) for r in (graded, other)
        )
        if new.band == "missing" or old.band == "reject":
            continue
        if new.band == "reject":
            worse.append(parameter.name)
        elif old.discount_pct is None or new.discount_pct is None:
            if _further_from_par(parameter, old, new):
                worse.append(parameter.name)
        else:
            extra += new.discount_pct - old.discount_pct
            extra_rupees += off_each_kg(new.rupees) - off_each_kg(old.rupees)
            if new.is_cheaper_than(old):
                dearer.append(parameter.name)
    return sorted(worse + dearer if extra > 0 or extra_rupees > 0 else worse)


def _further_from_par(parameter: Parameter, old: Finding, new: Finding) -> bool:
    """With no rates announced, any move that they could price higher counts."""
    if new.band != "discount" or old.band != "discount":
        return new.band == "discount"
    if not isinstance(parameter, NumberParameter):
        return new.reading != old.reading
    before, after = (parameter.distance_from_par(Decimal(f.reading or 0)) for f in (old, new))
    return after > before


def weight_loss_pct(spec: Specification, readings: Readings) -> Decimal | None:
    """What these readings take off the weight, or none if they cannot say."""
    if spec.weight is None:
        return ZERO
    name = spec.weight.parameter
    return judge(spec, spec.by_name[name], readings.get(name), None).weight_loss_pct
