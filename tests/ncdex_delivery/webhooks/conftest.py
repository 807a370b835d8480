import ipaddress
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest


class Receiver(ThreadingHTTPServer):
    """A back-office on loopback. `answer` is given each request's handler."""

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.got, self.port = [], self.server_address[1]
        self.url, self.answer = f"http://127.0.0.1:{self.port}/hook?to=us", self.says(204)
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def says(self, status, text=b"", **headers):
        def answer(handler):
            handler.send_response(status)
            for name, value in {"Content-Length": len(text), **headers}.items():
                handler.send_header(name.replace("_", "-"), value)
            handler.end_headers()
            handler.wfile.write(text)

        self.answer = answer
        return answer

    def handle_error(self, *_):
        pass


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.got.append((body, dict(self.headers), self.path))
        self.server.answer(self)

    def log_message(self, *_):
        pass


@pytest.fixture
def receivers(settings):
    started = []

    def start(tls=None):
        started.append(receiver := Receiver(tls))
        settings.WEBHOOK_HOSTS = [*settings.WEBHOOK_HOSTS, ("127.0.0.1", receiver.port)]
        return receiver

    yield start
    for receiver in started:
        receiver.shutdown()
        receiver.server_close()


@pytest.fixture
def names(monkeypatch):
    """The resolver's whole knowledge. No name is looked up, and only loopback is connected to."""
    known, real, connect = {}, socket.getaddrinfo, socket.create_connection

    def resolve(host, port, *args, **options):
        if host == "127.0.0.1":
            return real(host, port, *args, **options)
        if host not in known:
            raise socket.gaierror("not found")
        return [(0, 0, 0, "", (ip, port)) for ip in known[host]]

    def loopback_only(to, *args):
        known.setdefault("connected to", []).append(to[0])
        if not ipaddress.ip_address(to[0]).is_loopback:
            raise ConnectionRefusedError("stopped by the test")
        return connect(to, *args)

    monkeypatch.setattr(socket, "getaddrinfo", resolve)
    monkeypatch.setattr(socket, "create_connection", loopback_only)
    return known
