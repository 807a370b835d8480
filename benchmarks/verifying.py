"""The nightly `verify` on a like day's changes, over a small and a tenfold history."""

import io
import os
from contextlib import contextmanager

from django.core.management import call_command
from django.db import connection, transaction

from benchmarks.measuring import medians, seconds, verdict
from benchmarks.world import chance, deliverable_lot, set_up, tasks_left_for_workers
from tests.processes import scratch_database
from warehouses.models import Lot
from warehouses.proof import checkpoint

DAY = 20
SMALL = int(os.environ.get("BENCH_HISTORY", 100))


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


def night_after(cast, history):
    """The day is half new lots, and half lots of the day before, which leave."""
    add_lots(cast, history - Lot.objects.count())
    leaving = Lot.objects.filter(status=Lot.Status.IN_STOCK).order_by("-pk")[: DAY // 2]
    verify("--since-checkpoint")
    last_night = checkpoint.path().read_bytes()
    for lot in leaving:
        withdrawal = cast.withdraw(lot)
        cast.load(withdrawal, withdrawal.quantity_kg)
    add_lots(cast, DAY // 2)
    connection.cursor().execute("ANALYZE")

    def nightly():
        checkpoint.path().write_bytes(last_night)
        taken, said = verify("--since-checkpoint")
        assert f"Lots: {DAY}." in said
        return taken

    taken = medians(3, nightly=nightly, full=lambda: verify()[0])
    print(
        f"  {history:,} lots, then a day that touches {DAY}: nightly {taken['nightly']:.2f} s; "
        f"full {taken['full']:.2f} s, {taken['full'] / taken['nightly']:.1f} times as long",
        flush=True,
    )
    return taken["nightly"]


@contextmanager
def own_database():
    """Other benchmarks leave rows made by SQL, which would not verify."""
    usual = connection.settings_dict["NAME"]
    with scratch_database(f"{usual}_verifying", os.environ["DATABASE_URL"]):
        connection.close()
        connection.settings_dict["NAME"] = f"{usual}_verifying"
        try:
            yield set_up()
        finally:
            connection.close()
            connection.settings_dict["NAME"] = usual


def run(cast):
    print("Verifying each night")
    with tasks_left_for_workers(), own_database() as cast:
        small, large = night_after(cast, SMALL), night_after(cast, SMALL * 10)
    return verdict("nightly run over a tenfold history", large / small, most=1.5)
