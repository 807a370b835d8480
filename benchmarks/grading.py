"""Grading castor lots in memory, beside zen-engine on the same rules."""

import asyncio
import gc
import json
from decimal import Decimal
from functools import partial

import zen

from assaying.rules.grading import Grader
from assaying.rules.readings import Reading
from benchmarks.measuring import medians, seconds
from benchmarks.world import castor_readings, chance
from ncdex_delivery import clock
from ncdex_delivery.contracts.rules.rulebook import Rulebook

LOTS, TRIAL = 100_000, 5_000
CREDITED = "round(net * (100 - max([0, moisture - 5])) / 100, 3)"
BANDS = {
    "oil": "oil < 47 ? 'reject' : 'par'",
    "fotri": "fotri > 3.5 ? 'reject' : fotri > 2 ? 'discount' : 'par'",
    "sand": "sand > 1 ? 'reject' : 'par'",
    "moisture": "moisture > 6 ? 'reject' : 'par'",
    "quantity": f"{CREDITED} in [4900..5100] ? 'par' : 'reject'",
}
FAILS = f"oil < 47 or fotri > 3.5 or sand > 1 or moisture > 6 or not ({CREDITED} in [4900..5100])"
# The leanest answer that still has a verdict on each reading: no labels, limits or working.
ANSWER = {
    **BANDS,
    "outcome": f"({FAILS}) ? 'rejected' : fotri > 2 ? 'discounted' : 'accepted'",
    "discount": "max([0, fotri - 2])",
    "credited": CREDITED,
}
EXPRESSION = "{" + ", ".join(f"{key}: ({value})" for key, value in ANSWER.items()) + "}"
MODEL = {
    "nodes": [
        {"id": "in", "type": "inputNode", "name": "in"},
        {
            "id": "rules",
            "type": "expressionNode",
            "name": "rules",
            "content": {
                "expressions": [
                    {"id": key, "key": key, "value": value} for key, value in ANSWER.items()
                ]
            },
        },
        {"id": "out", "type": "outputNode", "name": "out"},
    ],
    "edges": [
        {"id": "a", "sourceId": "in", "targetId": "rules"},
        {"id": "b", "sourceId": "rules", "targetId": "out"},
    ],
}


def ways():
    engine = zen.ZenEngine({"loader": {"type": "static", "content": {"castor": MODEL}}})
    decision = engine.create_decision(json.dumps(MODEL))
    expression = zen.compile_expression(EXPRESSION)

    async def gathered(lots):
        return [
            answer["result"] for answer in await asyncio.gather(*map(decision.async_evaluate, lots))
        ]

    def batch(lots):
        return [
            answer["data"]["result"]
            for answer in engine.evaluate_batch([{"key": "castor", "context": lot} for lot in lots])
        ]

    return {
        "decision": lambda lots: [decision.evaluate(lot)["result"] for lot in lots],
        "async": lambda lots: asyncio.run(gathered(lots)),
        "batch": batch,
        "compiled expression": lambda lots: [expression.evaluate(lot) for lot in lots],
    }


def same(grade, answer):
    assert {f.parameter: f.band for f in grade.findings} == {key: answer[key] for key in BANDS}
    assert grade.outcome == answer["outcome"]
    if grade.outcome != "rejected":
        assert grade.discount_pct == round(Decimal(answer["discount"]), 2)
        assert grade.credited_kg == round(Decimal(answer["credited"]), 3)


def net_weight():
    return str(Decimal(chance.randint(4_900_000, 5_140_000)).scaleb(-3))


def timed(work):
    return seconds(work)[0]


def run(cast):
    print(f"Grading {LOTS:,} castor lots")
    texts = [castor_readings() | {"net": net_weight()} for _ in range(LOTS)]
    spec = Rulebook.shipped().specification("CASTOR", "2024-06", clock.today())
    lots = [
        ({name: Reading(Decimal(lot[name])) for name in spec.by_name}, Decimal(lot["net"]))
        for lot in texts
    ]
    inputs = {"dict": [{name: float(text) for name, text in lot.items()} for lot in texts]}
    inputs["JSON"] = [json.dumps(lot) for lot in inputs["dict"]]

    def ours():
        grade = Grader(spec, "2024-06", clock.today()).grade
        return [grade(readings, net) for readings, net in lots]

    trials = {
        (name, form): seconds(lambda way=way, given=given: way(given[:TRIAL]))[0]
        for name, way in ways().items()
        for form, given in inputs.items()
    }
    for (name, form), taken in trials.items():
        print(f"  zen-engine, {name} from {form}: {TRIAL / taken:,.0f} a second on {TRIAL:,}")
    engine = {way: taken for way, taken in trials.items() if way[0] != "compiled expression"}
    best = {"engine": min(engine, key=engine.get), "fastest": min(trials, key=trials.get)}
    peers = {key: partial(ways()[name], inputs[form]) for key, (name, form) in best.items()}
    for peer in peers.values():
        for grade, answer in zip(ours(), peer(), strict=True):
            same(grade, answer)
    gc.collect()
    gc.freeze()  # or each side would be charged for the collector's walks over the inputs
    taken = medians(
        5, **{key: partial(timed, work) for key, work in (peers | {"ours": ours}).items()}
    )
    gc.unfreeze()
    print(f"  ours: {LOTS / taken['ours']:,.0f} a second; results equal")
    for key, (name, form) in best.items():
        print(
            f"  zen-engine, {name} from {form}: {LOTS / taken[key]:,.0f} a second; ours is "
            f"{taken[key] / taken['ours']:.2f} times that"
        )
    return True  # it has no target, being a small part of any wait
