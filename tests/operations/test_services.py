import shutil
import socket
import subprocess
import sys

import pytest
import trustme
from django.core.files.storage import default_storage
from redis import Redis

from ncdex_delivery.imports.models import StoredFile
from ncdex_delivery.web.middleware import MAX_REQUEST_BYTES
from tests.operations.servers import gunicorn, redis
from tests.processes import cli, environment, session

TOKEN = (
    "from ncdex_delivery.accounts.services import create_token\n"
    "print(create_token(User.objects.get(), 'test', 1, False))"
)
TWO_REQUESTS = """
import os, time
os.environ["DJANGO_SETTINGS_MODULE"] = "ncdex_delivery.settings"
from ncdex_delivery.web.rate_limits import seconds_to_wait
time.time = lambda: 1_700_000_000
print(seconds_to_wait("user", 1), seconds_to_wait("user", 1))
"""
REACH_REDIS = """
from django.core.cache import caches
from ncdex_delivery.celery import app
def broker():
    app.connection_for_write(transport_options={"max_retries": 0}).default_channel.client.ping()
for reach in (broker, lambda: caches["shared"].get("probe")):
    try:
        reach()
        print("reached")
    except Exception as error:
        print("distrusted" if "CERTIFICATE_VERIFY_FAILED" in str(error) else repr(error))
"""


@pytest.mark.standalone
def test_gunicorn_reads_a_chunked_body(home, tmp_path):
    env = environment(home)
    token = cli(env, "shell", "-v0", "-c", TOKEN).stdout.strip()
    officer, as_json = session(token), {"Content-Type": "application/json"}
    with gunicorn(env, tmp_path) as port:
        url = f"http://127.0.0.1:{port}/api/v1/imports/"
        form = {"kind": "holidays"}, {"file": ("days.csv", "date,name\n2031-01-02,A day\n")}
        whole = officer.post(url, data=form[0], files=form[1])
        sent, headers = whole.request.body, {"Content-Type": whole.request.headers["Content-Type"]}
        chunked = officer.post(url, data=iter([sent[:50], sent[50:]]), headers=headers)
        assert chunked.request.headers["Transfer-Encoding"] == "chunked"
        assert (whole.ok, chunked.status_code) == (True, whole.status_code), chunked.text

        too_much = iter([b" " * MAX_REQUEST_BYTES, b" "])
        assert officer.post(url, data=too_much, headers=as_json).status_code == 413

        with socket.create_connection(("127.0.0.1", port), 60) as client:
            client.sendall(
                b"POST /api/v1/imports/ HTTP/1.1\r\nHost: 127.0.0.1\r\n"
                b"Transfer-Encoding: chunked\r\n\r\n9\r\nhalf"
            )
            client.shutdown(socket.SHUT_WR)
            assert b"broke off" in client.makefile("rb").read()


@pytest.mark.standalone
def test_processes_share_a_rate_limit_through_redis(tmp_path):
    with redis(tmp_path) as port:
        url = f"redis://127.0.0.1:{port}/0"
        env = environment(tmp_path / "home", REDIS_URL=url, NCDEX_RATE_LIMIT="3")
        asking = [sys.executable, "-c", TWO_REQUESTS]
        waits = [subprocess.check_output(asking, env=env, text=True).split() for _ in range(2)]
        assert waits == [["0", "0"], ["0", "40"]]
        server = Redis.from_url(url)
        [key] = server.keys()
        assert 0 < server.ttl(key) <= 120


@pytest.fixture
def files(db, settings, tmp_path):
    default = settings.STORAGES["default"] | {"OPTIONS": {"location": tmp_path / "files"}}
    settings.STORAGES = settings.STORAGES | {"default": default}
    return tmp_path / "files"


def readiness(client):
    answer = client.get("/readyz")
    return answer.status_code, answer.json()["storage"]


def test_readyz_sees_the_storage_gone(files, client):
    kept = [StoredFile.keep("lab.csv", b"oil") for _ in range(6)]
    default_storage.delete(kept[-1].path)
    assert readiness(client) == (200, "ok")
    shutil.rmtree(files)
    assert readiness(client) == (503, "down")
    StoredFile.keep("lab.csv", b"on the bare mount point")
    assert readiness(client) == (503, "down")


def test_readyz_sees_that_an_empty_storage_cannot_be_written(files, client):
    assert readiness(client) == (200, "ok")
    files.rmdir()
    files.touch()
    assert readiness(client) == (503, "down")


@pytest.mark.standalone
@pytest.mark.parametrize(
    ("host", "trusted", "outcome"),
    [
        ("127.0.0.1", True, "reached"),
        ("127.0.0.1", False, "distrusted"),
        ("another.example", True, "distrusted"),
    ],
)
def test_rediss_checks_the_certificate(tmp_path, host, trusted, outcome):
    authority, pem, root = trustme.CA(), tmp_path / "server.pem", tmp_path / "root.pem"
    authority.cert_pem.write_to_path(root)
    authority.issue_cert(host).private_key_and_cert_chain_pem.write_to_path(pem)
    tls = ("--tls-cert-file", pem, "--tls-key-file", pem, "--tls-auth-clients", "no")
    with redis(tmp_path, *tls) as port:
        url = f"rediss://127.0.0.1:{port}/0" + (f"?ssl_ca_certs={root}" if trusted else "")
        said = cli(environment(tmp_path, REDIS_URL=url), "shell", "-v0", "-c", REACH_REDIS)
    assert said.stdout.split() == [outcome, outcome]
