"""What goes into a backup, and under which names."""

from collections.abc import Iterable
from contextlib import suppress

from django.conf import settings
from django.db import models
from django.db.migrations.loader import MigrationLoader

from ncdex_delivery.pdf import keys
from ncdex_delivery.private_files import DRAFT_SUFFIX

FORMAT = 1
MANIFEST = "manifest.json"
OWN_KEY = "operator.p12"
OUR_APPS = {"accounts", "contracts", "imports", "notices", "webhooks", "assaying", "warehouses"}
LIBRARIES = {"knox": "django-rest-knox", "otp_totp": "django-otp"}
# Sessions, lock-outs and Django's own bookkeeping are made afresh.
KEPT_APPS = OUR_APPS | LIBRARIES.keys()
UNUSED_TABLES = {"accounts_user_groups", "accounts_user_user_permissions"}
Migration = tuple[str, str]


class Schema:
    """The kept tables as some migrations left them, whatever release is running."""

    def __init__(self, applied: Iterable[Migration]) -> None:
        loader = MigrationLoader(None)
        kept = {(app, name) for app, name in applied if app in KEPT_APPS}
        self.migrations = kept & loader.graph.nodes.keys()
        # A library's migrations come and go with its version, and say nothing of our release.
        self.from_later_release = any(app in OUR_APPS for app, _ in kept - self.migrations)
        state = loader.project_state(sorted(self.migrations))
        self.tables: list[type[models.Model]] = [
            model
            for model in state.apps.get_models(include_auto_created=True)
            if model._meta.app_label in KEPT_APPS and model._meta.db_table not in UNUSED_TABLES
        ]
        self.last_migrations = [
            (app, name)
            for app, name in sorted(self.migrations)
            if not any(
                child.key in self.migrations and child.key[0] == app
                for child in loader.graph.node_map[app, name].children
            )
        ]


def member_of(model: type[models.Model]) -> str:
    return f"tables/{model._meta.db_table}.jsonl"


def keys_in_force() -> dict[str, bytes]:
    """The keys folder, with whatever the environment names in place of its files."""
    found = {
        path.name: path.read_bytes()
        for path in settings.KEYS_DIR.glob("*")
        if path.is_file() and path.suffix != DRAFT_SUFFIX and path.name != keys.OWN_KEY_NOTE
    }
    found["secret-key"] = settings.SECRET_KEY.encode()
    if own := keys.own_key_path():
        found.pop(OWN_KEY, None)  # an earlier restore's, which must not stand in for a lost key
        with suppress(OSError):  # the records are still worth saving, and `backup` says so
            found[OWN_KEY] = own.read_bytes()
    return found
