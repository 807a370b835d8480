"""One archive of database, files and keys, which restores on either database.

Rows are written table by table as JSON, with the list of migrations they belong to. Restoring
builds that schema, loads the rows, and only then migrates forward, so old backups stay good.
"""

from ncdex_delivery.backups.archive import FORMAT, KEPT_APPS, MANIFEST, UNUSED_TABLES, Migration
from ncdex_delivery.backups.making import back_up, last_backup, shortcomings
from ncdex_delivery.backups.restoring import restore

__all__ = [
    "FORMAT",
    "KEPT_APPS",
    "MANIFEST",
    "UNUSED_TABLES",
    "Migration",
    "back_up",
    "last_backup",
    "restore",
    "shortcomings",
]
