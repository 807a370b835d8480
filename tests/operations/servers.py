"""Services for an installation to use, each the test's own and on loopback."""

import socket
import sys
from contextlib import contextmanager

from tests.processes import Process, free_port, need, wait_for


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(env, log, port, *command):
    process = Process(env, log, *command).start()
    try:
        wait_for(lambda: process.running.poll() is not None or listening(port), log.name)
        assert process.running.poll() is None, log.read_text()
        yield process
    finally:
        process.kill()


@contextmanager
def redis(folder, *tls):
    port = free_port()
    ports = ("--port", 0, "--tls-port", port, *tls) if tls else ("--port", port)
    command = (need("redis-server"), "--bind", "127.0.0.1", "--save", "", *ports)
    with running(None, folder / "redis.log", port, *command):
        yield port


@contextmanager
def gunicorn(env, folder):
    port = free_port()
    command = ("-m", "gunicorn", "ncdex_delivery.wsgi", "-b", f"127.0.0.1:{port}", "--threads", 2)
    with running(env, folder / "gunicorn.log", port, sys.executable, *command):
        yield port


@contextmanager
def silent_server():
    """It takes connections, and never says a word."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server.getsockname()[1]
