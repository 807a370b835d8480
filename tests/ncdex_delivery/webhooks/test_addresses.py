import ssl
import time

import pytest
import trustme

from ncdex_delivery.errors import InputError
from ncdex_delivery.webhooks import posting, services


def send(url):
    return posting.send(posting.Post(url, "msg_1", "{}", ["whsec_c2VjcmV0"]))


PRIVATE = """127.0.0.1 10.1.2.3 172.16.0.9 192.168.1.1 169.254.0.7 100.64.0.1 0.0.0.0 224.0.0.1
192.0.0.100 ::1 :: fe80::1 fd00::1 fec0::1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1:: ff02::1"""


def test_a_name_with_any_private_address_is_refused_and_never_connected_to(
    cast, names, monkeypatch
):
    monkeypatch.setattr(posting.socket, "create_connection", lambda to, _: pytest.fail(str(to)))
    for ip in PRIVATE.split():
        names["office.example"] = ["93.184.216.34", ip]
        with pytest.raises(InputError, match="not a public address"):
            services.add(cast.users["member1"], "https://office.example/hook")
        assert "not a public address" in send("https://office.example/hook").outcome


def test_the_address_that_was_checked_is_the_one_connected_to(names):
    names["office.example"] = ["93.184.216.34"]
    assert "stopped by the test" in send("https://office.example/hook").outcome
    assert names["connected to"] == ["93.184.216.34"]


def test_a_name_that_is_not_set_up_yet_is_taken_and_checked_later(cast, names):
    webhook = services.add(cast.users["member1"], " https://office.example/hook ")
    assert send(webhook.url).outcome == "Its host name was not found."


def test_what_is_no_plain_https_address_is_refused(cast, names):
    for url in (
        "http://office.example/",
        "office.example",
        "ftp://office.example/",
        "https://user:word@office.example/",
        "https://office.example/#part",
        "https://office.example:99999/",
        "https://office.example/a b",
        "https://office.example/a\r\nX: y",
        "https://office..example/",
        "https://1..2/",
        "https://" + "a" * 70 + ".example/",
        "https://[::1/",
        "https:///hook",
    ):
        with pytest.raises(InputError) as refusal:
            services.add(cast.users["member1"], url)
        assert refusal.value.problems[0].column == "url", url


def test_a_host_is_allowed_on_its_own_port_alone(receivers, settings):
    receiver = receivers()
    assert send(receiver.url).delivered
    settings.WEBHOOK_HOSTS = [("127.0.0.1", receiver.port + 1)]
    assert send(receiver.url).outcome.startswith("Not sent: It must begin with https://")
    assert [path for *_, path in receiver.got] == ["/hook?to=us"]


def test_a_redirect_is_not_followed(receivers):
    first, second = receivers(), receivers()
    first.says(307, Location=second.url)
    reply = send(first.url)
    assert (reply.status, reply.delivered, second.got) == (307, False, [])


def test_the_certificate_must_be_trusted_and_for_that_name(
    receivers, names, settings, monkeypatch, tmp_path
):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("office.example").configure_cert(tls)
    port = receivers(tls).port
    names["office.example"] = names["other.example"] = ["127.0.0.1"]
    settings.WEBHOOK_HOSTS = [("office.example", None), ("other.example", None)]
    assert "not trusted" in send(f"https://office.example:{port}/").outcome
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    assert send(f"https://office.example:{port}/").delivered
    assert "mismatch" in send(f"https://other.example:{port}/").outcome


def test_an_answer_that_never_ends_is_cut_off(receivers, monkeypatch):
    def drip(handler):
        handler.wfile.write(b"HTTP/1.1 200 OK\r\nX: ")
        while True:
            handler.wfile.write(b"x")
            time.sleep(0.02)

    (receiver := receivers()).answer = drip
    monkeypatch.setattr(posting, "SECONDS_TO_ANSWER", 0.3)
    assert send(receiver.url)[:2] == (None, "It did not answer in time.")


def test_any_answer_can_be_logged(receivers):
    (receiver := receivers()).says(500, b"\0\xff<b>" + b"x" * 5000, Retry_After="²")
    assert send(receiver.url).outcome == "\ufffd<b>" + "x" * 195
    receiver.answer = lambda handler: handler.wfile.write(b"\0not http\r\n")
    assert send(receiver.url).outcome == "No usable answer: not http"
