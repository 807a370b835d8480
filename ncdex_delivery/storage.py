"""Where stored files are kept, and whether they are still there."""

import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage

from ncdex_delivery.disk import make_folder, sync_file, sync_folder
from ncdex_delivery.errors import Refused

SAMPLED = 5


class SyncedStorage(FileSystemStorage):
    """A file is on the disk before the row that names it can commit."""

    def save(self, name: str | None, content: IO[Any], max_length: int | None = None) -> str:
        make_folder(Path(self.location), self.directory_permissions_mode or 0o777)
        name = super().save(name, content, max_length)
        path = Path(self.path(name))
        sync_file(path)
        for folder in path.parents[: len(Path(name).parts)]:
            sync_folder(folder)
        return name


def check_writable() -> None:
    try:
        name = default_storage.save(f"probe-{uuid.uuid4().hex}", ContentFile(b"probe"))
        default_storage.delete(name)
    except Exception as error:  # each backend has errors of its own
        raise Refused(
            f"The storage cannot be written to: {error}. Check its disk, or NCDEX_STORAGE.",
            "storage",
        ) from None


def sampled_paths() -> list[list[str]]:
    """The oldest files and the newest: a volume that is not mounted can still take new ones."""
    paths = apps.get_model("imports.StoredFile").objects.values_list("path", flat=True)
    samples = [list(paths.order_by(order)[:SAMPLED]) for order in ("pk", "-pk")]
    return [sample for sample in samples if sample]


def check_holds(samples: Sequence[Sequence[str]]) -> None:
    """One lost file is a matter for `verify`. A run of them means that the storage is gone."""
    for paths in samples:
        if not any(map(default_storage.exists, paths)):
            raise Refused(
                f"The storage lacks files that the database names, such as {paths[0]}. Mount its "
                "disk, or check NCDEX_HOME and NCDEX_STORAGE.",
                "storage",
            )
