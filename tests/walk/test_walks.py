import os
import random
from collections import Counter
from datetime import date

import pytest
from django.db import transaction

from ncdex_delivery import clock
from tests.support import faults, spot
from tests.walk.clearing import ClearingWalk
from tests.walk.custody import CustodyWalk

# WALK_SEEDS=200 looks further than the suite has time for.
SEEDS = range(int(os.environ.get("WALK_SEEDS", 4)))


def walk_through(cast, kind, days, steps_a_day, finish):
    done, steps = Counter(), kind.steps()
    for seed in SEEDS:
        with transaction.atomic():
            walk = kind(cast, random.Random(seed))
            for day in days:
                with clock.at(day):
                    spot(cast, reason="Why")
                    for name in walk.chance.choices(
                        list(steps), list(steps.values()), k=steps_a_day
                    ):
                        walk.take(name)
            with clock.at(days[-1]):
                assert faults() == [], seed
                finish(walk)
                assert faults() == [], seed
            done += walk.done
            transaction.set_rollback(True)
    assert set(steps) - set(done) == set(), "never allowed, so the walk proves nothing of them"


@pytest.mark.exhaustive
def test_any_order_of_actions_keeps_the_books_whole(cast):
    days = [date(2024, 4, day) for day in (15, 16, 18)]
    walk_through(cast, CustodyWalk, days, 90, CustodyWalk.check_no_lot_is_stuck)


@pytest.mark.exhaustive
def test_in_any_order_money_sums_to_nil_and_no_title_moves_unpaid(cast):
    days = [date(2024, 4, day) for day in (15, 16, 18, 19, 22, 24, 25, 26)]
    days += [date(2024, 5, day) for day in (6, 7)]
    walk_through(cast, ClearingWalk, days, 28, ClearingWalk.check_all_can_be_paid)
