"""A power cut cannot be staged, so these watch what is synced, and when."""

import os
from pathlib import Path

import pytest
from django.core.files.storage import default_storage

from ncdex_delivery.backups import back_up
from ncdex_delivery.imports.models import StoredFile
from ncdex_delivery.private_files import write_private


@pytest.fixture
def synced(monkeypatch):
    """The size that each file or folder had when it was last synced."""
    sizes, fsync = {}, os.fsync

    def watch(handle):
        fsync(handle)
        sizes[os.fstat(handle).st_ino] = os.fstat(handle).st_size

    monkeypatch.setattr(os, "fsync", watch)
    return lambda *paths: all(sizes.get(p.stat().st_ino) == p.stat().st_size for p in paths)


def test_a_stored_file_is_synced_with_its_folders(db, synced):
    path = Path(default_storage.path(StoredFile.keep("lab.csv", b"oil\n47.5\n").path))
    assert synced(path, path.parent, path.parent.parent)


def test_a_key_is_synced_with_its_new_folder(tmp_path, synced):
    write_private(tmp_path / "keys/key", b"secret")
    assert synced(tmp_path / "keys/key", tmp_path / "keys", tmp_path)


def test_a_backup_is_synced(db, tmp_path, synced):
    back_up(tmp_path / "backup.zip")
    assert synced(tmp_path / "backup.zip", tmp_path)
    assert (tmp_path / "backup.zip").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_taken_name_is_kept(tmp_path, monkeypatch, hard_links):
    def unsupported(*_):
        raise PermissionError

    if not hard_links:
        monkeypatch.setattr(os, "link", unsupported)
    write_private(tmp_path / "key", b"first", replace=False)
    with pytest.raises(FileExistsError):
        write_private(tmp_path / "key", b"second", replace=False)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"first"]
