"""Whether an archive is a whole backup that this release can read. Nothing here writes."""

import hashlib
import json
import zipfile
from collections.abc import Iterator
from typing import Any

from django.conf import settings

from ncdex_delivery.backups.archive import FORMAT, LIBRARIES, MANIFEST, OWN_KEY, Schema, member_of
from ncdex_delivery.digests import sha256
from ncdex_delivery.errors import Refused

LATER_RELEASE = "This backup is from a later release. Upgrade first."


class Backup:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        if MANIFEST not in archive.namelist():
            raise zipfile.BadZipFile("it has no manifest")
        self.digest = sha256(archive.read(MANIFEST))
        try:
            manifest = json.loads(archive.read(MANIFEST))
            if manifest["format"] > FORMAT:
                raise Refused(LATER_RELEASE)
            self.sums: dict[str, str] = dict(manifest["sha256"])
            self.schema = Schema(manifest["migrations"])
            demo = manifest["demo"]
        except (ValueError, TypeError, KeyError):
            raise zipfile.BadZipFile("its manifest cannot be read") from None
        if self.schema.from_later_release:
            raise Refused(LATER_RELEASE)
        if demo != settings.DEMO:
            raise Refused("A demo's backup restores only with --demo, and a real one only without.")
        self.has_own_key: bool = manifest.get("own_key", f"keys/{OWN_KEY}" in self.sums)
        self._check_sums()
        self.left_out = self._check_columns()

    def rows(self, member: str) -> Iterator[dict[str, Any]]:
        with self.archive.open(member) as lines:
            yield from map(json.loads, lines)

    def keys(self) -> dict[str, bytes]:
        return {
            name.replace("\\", "/").rpartition("/")[2]: self.archive.read(name)
            for name in self.sums
            if name.startswith("keys/")
        }

    def _check_sums(self) -> None:
        present = set(self.archive.namelist()) & self.sums.keys()
        for name in [*self.sums, *map(member_of, self.schema.tables), "keys/secret-key"]:
            if name not in present:
                raise zipfile.BadZipFile(f"{name} is missing")
        for name, expected in self.sums.items():
            with self.archive.open(name) as member:
                if hashlib.file_digest(member, "sha256").hexdigest() != expected:  # type: ignore[call-overload]
                    raise zipfile.BadZipFile(f"{name} does not match its SHA-256")

    def _check_columns(self) -> list[str]:
        """The tables and columns that a later version of a library added, and this one lacks."""
        known = set(map(member_of, self.schema.tables))
        left_out = [name for name in self.sums if name.startswith("tables/") and name not in known]
        for model in self.schema.tables:
            table = model._meta.db_table
            library = LIBRARIES.get(model._meta.app_label)
            wanted = {field.attname for field in model._meta.fields}
            found = set(next(self.rows(member_of(model)), wanted))
            if found != wanted and not library:
                raise zipfile.BadZipFile(f"{table} has other columns than its migrations give it")
            if wanted - found:
                raise Refused(f"This backup needs a later version of {library}. Upgrade that.")
            left_out += [f"{table}.{column}" for column in sorted(found - wanted)]
        return left_out
