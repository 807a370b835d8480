import os
import random
from collections import Counter
from datetime import date

from django.db import transaction

from ncdex_delivery import clock
from tests.support import faults, spot
from tests.walk.custody import CustodyWalk

# WALK_SEEDS=200 looks further than the suite has time for.
SEEDS = range(int(os.environ.get("WALK_SEEDS", 4)))
DAYS, STEPS_A_DAY = [date(2024, 4, day) for day in (15, 16, 18)], 90


def test_any_order_of_actions_keeps_the_books_whole(cast):
    done, steps = Counter(), CustodyWalk.steps()
    for seed in SEEDS:
        with transaction.atomic():
            walk = CustodyWalk(cast, random.Random(seed))
            for day in DAYS:
                with clock.at(day):
                    spot(cast)
                    for name in walk.chance.choices(
                        list(steps), list(steps.values()), k=STEPS_A_DAY
                    ):
                        walk.take(name)
            with clock.at(DAYS[-1]):
                assert faults() == [], seed
                walk.check_no_lot_is_stuck()
                assert faults() == [], seed
            done += walk.done
            transaction.set_rollback(True)
    assert set(steps) - set(done) == set(), (
        "these were never allowed, so the walk proves nothing of them"
    )
