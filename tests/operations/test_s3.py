import json
import os
import sys

import boto3
import pytest

from tests.operations.servers import running
from tests.processes import cli, environment, free_port, serving, session

pytestmark = pytest.mark.standalone


def test_an_installation_moves_to_s3_and_notices_its_loss(pristine, tmp_path, monkeypatch):
    # Nothing but our own server is asked anything, not even for credentials.
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    port = free_port()
    where = {"endpoint_url": f"http://127.0.0.1:{port}", "region_name": "us-east-1"}
    options = {**where, "bucket_name": "files", "access_key": "test", "secret_key": "test"}
    storage = json.dumps({"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": options})
    env = environment(tmp_path / "home", NCDEX_STORAGE=storage)
    moto = (sys.executable, "-m", "moto.server", "--host", "127.0.0.1", "--port", port)
    with running(None, tmp_path / "moto.log", port, *moto):
        no_bucket = cli(env, "restore", pristine / "backup.zip", check=False)
        assert (no_bucket.returncode, "NoSuchBucket" in no_bucket.stderr) == (2, True)
        s3 = boto3.resource("s3", aws_access_key_id="test", aws_secret_access_key="test", **where)
        bucket = s3.create_bucket(Bucket="files")
        cli(env, "restore", pristine / "backup.zip")
        assert len(list(bucket.objects.all())) == 3
        assert not (tmp_path / "home/files").exists()
        assert "stored files: ok" in cli(env, "verify").stdout
        cli(env, "backup", tmp_path / "whole.zip")
        with serving(env, tmp_path, "serve") as url:
            assert session().get(f"{url}/readyz").status_code == 200
        bucket.objects.delete()
        assert (
            "3 stored files were missing" in cli(env, "backup", tmp_path / "b", check=False).stderr
        )
        assert "lacks files" in cli(env, "doctor", check=False).stdout
