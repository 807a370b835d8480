import json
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
                    if count <= MOST_LISTED:
                        found.append(fault)
            except UNREADABLE as error:
                found.append(f"{name} hold a row that cannot be read ({error!r})")
            self.stdout.write(f"{name}: {'FAILED' if found else 'ok'}")
            for fault in found:
                self.stdout.write(f"  {fault}")
            if count > MOST_LISTED:
                self.stdout.write(f"  and {count - MOST_LISTED} more")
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
            title = f"{snapshot['title']} {snapshot['number']}"
            if snapshot["demo"]:
                title += " (DEMO data)"
        except UNREADABLE as error:
            return [f"{name}: its attached inputs cannot be used ({error!r})"]
        self.stdout.write(
            f"{title}\nSignature: intact, by {seal.signer}\nSigner's SHA-256: {seal.fingerprint}"
        )
        if fault := self._signer(seal.fingerprint, expected, snapshot["demo"]):
            faults.insert(0, fault)
        self.stdout.write(f"Figures: {count} worked again")
        for fault in faults[:MOST_LISTED]:
            self.stdout.write(f"  {fault}")
        self.stdout.write(f"Whether it still stands: {snapshot['check_url']}")
        return faults

    def _signer(self, signer: str, expected: str | None, demo: bool) -> str:
        """Says how far the signer is known, or gives the fault if it is known to be another."""
        if expected:
            if signer != expected.replace(":", "").strip().lower():
                return "it was signed by another key than the one given"
            self.stdout.write("Signer: as expected")
            return ""
        folders = [settings.KEYS_DIR]
        if demo:
            folders.append(Path(settings.NCDEX_HOME, "demo", "keys"))
        ours = {fingerprint(certificate) for certificate in certificates_in(*folders)}
        if not ours:
            self.stdout.write(
                "Signer: NOT CONFIRMED. Anyone can make a key: get the exchange's "
                "fingerprint from the exchange, and pass it as --signer."
            )
        elif signer in ours:
            self.stdout.write("Signer: this machine's own key")
        else:
            return "it was signed by another key than this machine's; name that key with --signer"
        return ""
