"""Files that hold secrets: readable by this user alone, and whole even after a power cut."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ncdex_delivery.disk import make_folder, sync_folder

DRAFT_SUFFIX = ".part"


@contextmanager
def private_file(path: Path, *, replace: bool = False) -> Iterator[IO[bytes]]:
    """A draft that takes the name only once all of it is on the disk."""
    try:
        handle, name = tempfile.mkstemp(DRAFT_SUFFIX, f"{path.name}.", path.parent)
    except OSError as error:
        raise OSError(error.errno, f"{path} cannot be written: {error.strerror}") from None
    draft = Path(name)
    try:
        with open(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if replace:
            draft.replace(path)
        else:
            _name_unless_taken(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    sync_folder(path.parent)


def _name_unless_taken(draft: Path, path: Path) -> None:
    try:
        os.link(draft, path)  # unlike a rename, it fails if the name is taken
    except OSError:
        if os.path.lexists(path):
            raise FileExistsError(f"{path} already exists, and is left as it is.") from None
        draft.rename(path)  # a memory stick or a share with no hard links


def write_private(path: Path, content: bytes, *, replace: bool = True) -> None:
    make_folder(path.parent, 0o700)
    with private_file(path, replace=replace) as file:
        file.write(content)
