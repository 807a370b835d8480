"""A grading's inputs in the form they are stored, so that it can be worked again years later."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from assaying.rules.grading import Grade, Grader
from assaying.rules.readings import readings_from_json
from ncdex_delivery.contracts.rules.schedule import Schedule
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import exact


def grading_inputs(
    month: str,
    on: date,
    net_kg: Decimal,
    gate_facts: Mapping[str, str],
    schedule: Schedule | None,
    weighed_with: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """`weighed_with` holds the stored readings of the sample drawn at weighing."""
    return {
        "month": month,
        "on": on.isoformat(),
        "net_kg": exact(net_kg),
        "gate_facts": dict(gate_facts),
        "schedule": schedule.as_json() if schedule else None,
        "weighed_with": weighed_with,
    }


def grade_from(
    spec: Specification, readings: Mapping[str, Any], inputs: Mapping[str, Any]
) -> Grade:
    schedule = Schedule.from_json(spec, inputs["schedule"]) if inputs["schedule"] else None
    weighed = readings_from_json(spec, inputs["weighed_with"] or {})
    return Grader(spec, inputs["month"], date.fromisoformat(inputs["on"]), schedule).grade(
        readings_from_json(spec, readings),
        Decimal(inputs["net_kg"]),
        inputs["gate_facts"],
        gate_required=True,
        weighed_with=weighed.get(spec.weight.parameter) if spec.weight else None,
    )


def figures_of(result: Mapping[str, Any]) -> dict[str, Any]:
    """A result's figures and verdicts without its wording, which a later release may improve."""
    return {
        **{key: result[key] for key in ("outcome", "discount_pct", "net_kg", "credited_kg")},
        **{
            f"finding {f['parameter']}": [f["reading"], f["band"], f["discount_pct"]]
            for f in result["findings"]
        },
        **{
            f"rupees {each['parameter']}": [each["discount_rupees"], each["per_kg"]]
            for each in result.get("rupee_adjustments", ())
        },
        **{f"weight {step['name']}": step["value"] for step in result["weight_steps"]},
    }
