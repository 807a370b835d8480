"""Real servers for the tests that need them, on loopback, stopped when the test ends."""

import io
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tarfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import psycopg
import pytest
import requests

ROOT = Path(__file__).parent.parent
FORMAT_1 = "c60f8de"


def environment(home, **extra):
    """For a real process: its own home, and none of the test run's settings or services."""
    kept = {
        k: v
        for k, v in os.environ.items()
        if not k.startswith(("DJANGO_", "DATABASE_URL", "NCDEX_"))
    }
    return kept | {"NCDEX_HOME": str(home), "PYTHONPATH": str(ROOT), **extra}


def cli(env, *arguments, check=True):
    done = subprocess.run(
        [sys.executable, "-P", "-m", "ncdex_delivery", *map(str, arguments)],
        env=env,
        capture_output=True,
        text=True,
        timeout=180,
        stdin=subprocess.DEVNULL,
    )
    assert not (check and done.returncode), done.stdout + done.stderr
    return done


def need(*programs):
    path = next(filter(None, map(shutil.which, programs)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{programs[0]} is not installed")
    return path


def unpack_first_release(folder):
    archive = subprocess.run([need("git"), "archive", FORMAT_1], cwd=ROOT, capture_output=True)
    assert not archive.returncode, f"This needs the git history back to {FORMAT_1}."
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
    return folder


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(requests.ConnectionError):
            if found := condition():
                return found
        time.sleep(0.1)
    raise AssertionError(f"gave up waiting for {what}")


class Process:
    """With its children, in a group of its own."""

    def __init__(self, env, log, *command):
        self.env, self.log, self.command, self.running = env, log, list(map(str, command)), None

    def start(self):
        with self.log.open("ab") as output:
            self.running = subprocess.Popen(
                self.command,
                env=self.env,
                cwd=self.log.parent,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        return self

    def kill(self):
        if self.running:
            with suppress(ProcessLookupError):
                os.killpg(self.running.pid, signal.SIGKILL)
            self.running.wait()
            self.running = None


def session(token=""):
    made = requests.Session()
    made.trust_env = False  # no proxy between us and our own server
    made.headers.update({"Authorization": f"Bearer {token}"} if token else {})
    return made


@contextmanager
def serving(env, folder, verb):
    port = free_port()
    server = Process(
        env, folder / f"{verb}.log", sys.executable, "-m", "ncdex_delivery", verb, "--port", port
    ).start()
    try:
        wait_for(
            lambda: server.running.poll() is not None or "Serving" in server.log.read_text(),
            "the server",
        )
        assert server.running.poll() is None, server.log.read_text()
        yield f"http://127.0.0.1:{port}"
        assert '"level": "ERROR"' not in server.log.read_text(), server.log.read_text()[-4000:]
    finally:
        server.kill()


@contextmanager
def demo_site(folder):
    env = environment(folder / "home", NCDEX_RATE_LIMIT="1000000")
    with serving(env, folder, "demo") as url:
        logins = {
            login["username"]: login
            for login in json.loads((folder / "home/demo-logins.json").read_text())
        }
        yield SimpleNamespace(url=url, logins=logins, env=env, home=folder / "home")


@contextmanager
def scratch_database(name, server="", template="template1"):
    """A new database, by default on the PostgreSQL server that DATABASE_URL names."""
    server = server or os.environ["DATABASE_URL"]
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f'CREATE DATABASE "{name}" TEMPLATE "{template}"')
        try:
            parts = urlsplit(server)
            yield f"{parts.scheme}://{parts.netloc}/{name}" + (
                f"?{parts.query}" if parts.query else ""
            )
        finally:
            admin.execute(f'DROP DATABASE "{name}" WITH (FORCE)')
