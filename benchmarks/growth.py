"""Import, export and settlement at ten times the usual size."""

import tracemalloc

from django.db import connection, transaction
from django.test import Client

from benchmarks.importing import our_import
from benchmarks.measuring import medians, seconds, verdict
from benchmarks.world import deliverable_lot, lab_file, tasks_left_for_workers, waiting_samples
from warehouses.clearing.services import settlements, tenders

IMPORTED, EXPORTED, SETTLED = 10_000, 5_000, 50


def tenfold(what, size, measure):
    taken = medians(3, usual=lambda: measure(size), large=lambda: measure(size * 10))
    print(f"  {what}: {size:,} in {taken['usual']:.2f} s; {size * 10:,} in {taken['large']:.2f} s")
    return verdict(what, taken["large"] / taken["usual"], most=12)


def run(cast):
    print("Ten times the usual size")

    def importing(size):
        content = lab_file(waiting_samples(cast, size))
        return seconds(lambda: our_import(cast, content))[0]

    def settling(size):
        with tasks_left_for_workers():
            with transaction.atomic():
                deliveries = [
                    tenders.allocate(
                        cast.officer, cast.tender(deliverable_lot(cast)), cast.clients["C3"]
                    )
                    for _ in range(size)
                ]
            connection.cursor().execute("ANALYZE")
            taken, count = seconds(lambda: settlements.settle_all(cast.officer, deliveries))
        assert count == size
        return taken

    page, marks = Client(SERVER_NAME="127.0.0.1"), {EXPORTED: "USUAL", EXPORTED * 10: "LARGE"}
    page.force_login(cast.officer, "django.contrib.auth.backends.ModelBackend")
    for size, mark in marks.items():
        our_import(
            cast, lab_file(waiting_samples(cast, size)).replace(b",N-", f",{mark}_".encode())
        )

    def export(form, size):
        chunks = page.get(f"/certificates/?q={marks[size]}_&export={form}").streaming_content
        lines = sum(chunk.count(b"\n") for chunk in chunks)
        assert form != "csv" or lines == size + 1

    def peak(form, size):
        tracemalloc.start()
        export(form, size)
        most = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        return most

    met = []
    for form in ("csv", "xlsx"):
        met.append(
            tenfold(
                f"{form} export",
                EXPORTED,
                lambda size, form=form: seconds(lambda: export(form, size))[0],
            )
        )
        usual, large = (peak(form, size) for size in marks)
        print(f"  {form} export: peak allocations {usual:.1f} MB and {large:.1f} MB")
        met.append(verdict(f"{form} export's memory", large / usual, most=1.5))
    return all(
        [*met, tenfold("settlement", SETTLED, settling), tenfold("import", IMPORTED, importing)]
    )
