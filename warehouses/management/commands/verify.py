import json
from itertools import islice
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from ncdex_delivery.db.snapshot import one_moment, others_are_writing
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.installation import require_installation
from ncdex_delivery.management import base
from ncdex_delivery.pdf.keys import certificates_in, fingerprint
from ncdex_delivery.pdf.signing import open_seal
from warehouses.proof import checkpoint
from warehouses.proof.figures import recheck
from warehouses.proof.nightly import Night
from warehouses.proof.records import UNREADABLE, Examination
from warehouses.services.documents import SNAPSHOT_FORMAT

MOST_LISTED = 20


class Command(base.Command):
    help = (
        "With a PDF: check its signature and work its figures again, offline. With none: check the "
        "installation's records, or with --demo the demo's. Exit status 1 means a check failed."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("report", nargs="?")
        parser.add_argument(
            "--signer",
            metavar="SHA256",
            help="the fingerprint of the certificate that should have signed it",
        )
        parser.add_argument(
            "--since-checkpoint",
            action="store_true",
            help="check only what changed since the last run with this flag that passed, and "
            "sign a new checkpoint if all is well",
        )

    def handle(self, **options: Any) -> None:
        nightly = options.get("since_checkpoint")
        if options["report"] and nightly:
            raise InputError("it is for the records, so name no PDF", "--since-checkpoint")
        if options["report"]:
            faults = self._report(options["report"], options["signer"])
        elif nightly:
            faults = self._changes()
        else:
            faults = self._records()
        if faults:
            raise CommandError(f"FAILED: {faults[0]}")

    def _records(self) -> list[str]:
        require_installation()
        with one_moment():
            return self._examine(Examination())

    def _changes(self) -> list[str]:
        require_installation()
        keep_gaps = others_are_writing()
        with one_moment():
            night = Night()
            faults = []
            if night.fault:
                self.stdout.write(f"checkpoint: FAILED\n  {night.fault}")
                faults.append(night.fault)
            self.stdout.write(night.extent)
            faults += self._examine(night.examination)
            if faults:
                self.stdout.write("No checkpoint was written.")
                return faults
            reached = night.next_checkpoint(keep_gaps)
        checkpoint.write(reached)
        self.stdout.write(f"Checkpoint signed: {checkpoint.path()}")
        return []

    def _examine(self, examination: Examination) -> list[str]:
        faults = []
        for name, check in examination.checks():
            found = []
            count = 0
            try:
                # Read to its end even after a fault: later checks rest on what it gathers.
                for count, fault in enumerate(check(), 1):
                    found += [fault] * (count <= MOST_LISTED)
            except UNREADABLE as error:
                found.append(f"{name} hold a row that cannot be read ({error!r})")
            self.stdout.write(f"{name}: {'FAILED' if found else 'ok'}")
            for line in [*found, *[f"and {count - MOST_LISTED} more"] * (count > MOST_LISTED)]:
                self.stdout.write(f"  {line}")
            faults += found
        return faults

    def _report(self, name: str, expected: str | None) -> list[str]:
        try:
            seal = open_seal(base.read_file(name))
        except Refused as refusal:
            return [f"{name}: {refusal}"]
        try:
            snapshot = json.loads(seal.data)
            if snapshot["format"] > SNAPSHOT_FORMAT:
                return [f"{name} is from a later release. Upgrade to check it."]
            count, faults = recheck(snapshot)
            title = f"{snapshot['title']} {snapshot['number']}" + " (DEMO data)" * snapshot["demo"]
        except UNREADABLE as error:
            return [f"{name}: its attached inputs cannot be used ({error!r})"]
        known = {fingerprint(c) for c in certificates_in(settings.KEYS_DIR)}
        if snapshot["demo"]:
            known |= {
                fingerprint(c) for c in certificates_in(Path(settings.NCDEX_HOME, "demo", "keys"))
            }
        trusted = {expected.replace(":", "").strip().lower()} if expected else known
        self.stdout.write(
            f"{title}\nSignature: intact, by {seal.signer}\nSigner's SHA-256: {seal.fingerprint}"
        )
        if seal.fingerprint in trusted:
            self.stdout.write(
                "Signer: " + ("as expected" if expected else "this machine's own key")
            )
        elif trusted:
            faults.insert(
                0,
                "it was signed by another key than "
                + ("the one given" if expected else "this machine's; name that key with --signer"),
            )
        else:
            self.stdout.write(
                "Signer: NOT CONFIRMED. Anyone can make a key: get the exchange's "
                "fingerprint from the exchange, and pass it as --signer."
            )
        self.stdout.write(
            f"Figures: {count} worked again"
            + "".join(f"\n  {fault}" for fault in islice(faults, MOST_LISTED))
        )
        self.stdout.write(f"Whether it still stands: {snapshot['check_url']}")
        return faults
