"""The nightly `verify` on a like day's changes, over a small and a tenfold history."""

import io
import os
from contextlib import ExitStack
from functools import partial

from django.core.management import call_command
from django.db import connection, transaction

from benchmarks.measuring import medians, seconds, verdict
from benchmarks.world import chance, deliverable_lot, set_up, tasks_left_for_workers
from tests.processes import scratch_database
from warehouses.models import Lot
from warehouses.proof import checkpoint

DAY = 20
SMALL = int(os.environ.get("BENCH_HISTORY", 60))


def use(database):
    connection.close()
    connection.settings_dict["NAME"] = database
    connection.ensure_connection()


def verify(*flags):
    said = io.StringIO()
    taken, _ = seconds(lambda: call_command("verify", *flags, stdout=said))
    return taken, said.getvalue()


def add_lots(cast, count):
    """Of every four, one is sold, one leaves, and two stay in store."""
    for n in range(count):
        with transaction.atomic():
            lot = deliverable_lot(cast)
            if n % 4 == 0:
                cast.deliver(lot, chance.choice(["C2", "C3", "C4"]))
            elif n % 4 == 1:
                withdrawal = cast.withdraw(lot)
                cast.load(withdrawal, withdrawal.quantity_kg)


def live_through(history):
    """Then a day on which as many lots leave as come. Gives the checkpoint from before that day."""
    cast = set_up()
    add_lots(cast, history)
    verify("--since-checkpoint")
    for lot in Lot.objects.filter(status=Lot.Status.IN_STOCK).order_by("-pk")[: DAY // 2]:
        withdrawal = cast.withdraw(lot)
        cast.load(withdrawal, withdrawal.quantity_kg)
    add_lots(cast, DAY // 2)
    connection.cursor().execute("ANALYZE")
    return checkpoint.path().read_bytes()


def nightly(database, last_night):
    use(database)
    checkpoint.path().write_bytes(last_night)
    taken, said = verify("--since-checkpoint")
    assert f"Lots: {DAY}." in said
    return taken


def full(database):
    use(database)
    return verify()[0]


def run(cast):
    """In databases of its own: other benchmarks leave rows made by SQL, which would not verify."""
    print("Verifying each night")
    usual, sizes, works = connection.settings_dict["NAME"], (SMALL, SMALL * 10), {}
    with tasks_left_for_workers(), ExitStack() as stack:
        for size in sizes:
            database = f"{usual}_verifying_{size}"
            stack.enter_context(scratch_database(database))
            stack.callback(use, usual)
            use(database)
            works[f"nightly {size}"] = partial(nightly, database, live_through(size))
            works[f"full {size}"] = partial(full, database)
            checkpoint.path().unlink()
        taken = medians(5, **works)
    for size in sizes:
        night, whole = taken[f"nightly {size}"], taken[f"full {size}"]
        print(
            f"  {size:,} lots, then a day that touches {DAY}: nightly {night:.2f} s; "
            f"full {whole:.2f} s, {whole / night:.1f} times as long"
        )
    ratio = taken[f"nightly {SMALL * 10}"] / taken[f"nightly {SMALL}"]
    return verdict("nightly run over a tenfold history", ratio, most=1.5)
