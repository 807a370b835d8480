import json
import threading
from datetime import timedelta

import pytest
import standardwebhooks
from standardwebhooks import WebhookVerificationError

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import AuditEntry, Event
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.webhooks import outbox, posting, services, tasks
from ncdex_delivery.webhooks.models import Message, Webhook
from tests.processes import wait_for
from tests.support import api, browser_of, fresh, later


def send_all():
    """The sweep, without its threads."""
    outbox.queue_new_events()
    for webhook in outbox.due():
        assert outbox.claim(webhook.pk, "test")
        while taken := outbox.take_next(webhook.pk, "test"):
            outbox.record(webhook.pk, taken[0], posting.send(taken[1]))


def approved(cast, receiver, user="member1", kinds=("lot.*",)):
    return services.decide(
        cast.officer, services.add(cast.users[user], receiver.url, kinds=kinds), True
    )


def types(receiver):
    return [json.loads(body)["type"] for body, *_ in receiver.got]


def ids(receiver):
    return [headers["webhook-id"] for _, headers, _ in receiver.got]


def verified(secret, request):
    return standardwebhooks.Webhook(secret).verify(*request[:2])


def test_once_approved_it_gets_its_own_feed_signed(cast, receivers):
    ours, rivals, member = receivers(), receivers(), api(cast.users["member1"])
    cast.deposit()
    made = member.post("/api/v1/webhooks/", {"url": ours.url}).json()
    approved(cast, rivals, "member2")
    lot = cast.grade(cast.deposit())
    send_all()
    assert (made["status"], ours.got) == ("asked", [])
    assert member.post(f"/api/v1/webhooks/{made['id']}/test/").status_code == 409
    api(cast.officer).post(f"/api/v1/webhooks/{made['id']}/decide/", {"approved": True})
    send_all()
    feed = member.get("/api/v1/events/").json()["results"][1:]
    assert [verified(made["secret"], request) for request in ours.got] == [
        {"type": e["kind"], "timestamp": e["at"], "id": e["id"], "data": e["data"]} for e in feed
    ]
    assert {"lot.graded", "document.issued"} <= set(types(ours))
    assert (feed[1]["data"]["lot"], rivals.got) == (lot.pk, [])


def test_the_secret_is_given_once_and_to_its_owner(cast, receivers):
    webhook = approved(cast, receivers())
    for user in (cast.users["member1"], cast.officer):
        assert webhook.secret not in api(user).get(f"/api/v1/webhooks/{webhook.pk}/").text
        assert webhook.secret not in browser_of(user).get(webhook.get_absolute_url()).text
    assert "whsec_" not in str(list(AuditEntry.objects.values()))


def test_an_officer_does_not_approve_their_own(cast, receivers):
    with pytest.raises(Refused, match="another officer"):
        approved(cast, receivers(), "officer1")


def test_a_misspelt_kind_is_refused(cast, receivers):
    with pytest.raises(InputError, match=r"Did you mean lot\.graded"):
        approved(cast, receivers(), kinds=["lots.graded"])


def test_a_failure_is_tried_again_later_with_the_same_id(cast, receivers):
    webhook = approved(cast, receiver := receivers())
    receiver.says(503, b"Down for repairs")
    cast.deposit()
    send_all()
    send_all()
    assert len(receiver.got) == 1
    receiver.says(200)
    with later(seconds=5):
        send_all()
    assert ids(receiver) == [Message.objects.get().webhook_id_header] * 2
    [logged] = api(cast.users["member1"]).get("/api/v1/webhook-messages/").json()["results"]
    attempts = [(each["http_status"], each["outcome"]) for each in logged["attempts"]]
    assert (logged["status"], attempts) == ("delivered", [(503, "Down for repairs"), (200, "")])
    assert fresh(webhook).failing_since is None


def test_a_dead_receiver_is_left_alone_its_owner_told_and_nothing_lost(cast, receivers):
    webhook = approved(cast, receiver := receivers())
    receiver.says(500)
    lots = [cast.deposit().pk for _ in range(8)]
    send_all()
    assert len(receiver.got) == 2
    for hours in (1, 2, 121):
        with later(hours=hours):
            send_all()
    told = Event.objects.filter(organisation=webhook.organisation, kind__startswith="webhook.")
    assert [e.kind for e in told.order_by("pk")[2:]] == ["webhook.failing", "webhook.paused"]
    receiver.says(200)
    receiver.got.clear()
    with later(hours=122):
        services.resume(cast.users["member1"], webhook)
        send_all()
    assert [json.loads(body)["data"]["lot"] for body, *_ in receiver.got] == lots


def test_a_message_that_is_always_refused_holds_up_no_other_and_can_be_replayed(cast, receivers):
    webhook = approved(cast, receiver := receivers())
    refuse, take = receiver.says(400), receiver.says(200)
    receiver.answer = lambda h: (refuse if ids(receiver)[-1] == ids(receiver)[0] else take)(h)
    cast.deposit(), cast.deposit()
    for day in range(0, 20, 2):
        with later(days=day):
            if day:
                services.send_test(cast.users["member1"], webhook)
            send_all()
    events = webhook.messages.exclude(event=None).order_by("pk")
    assert [(m.status, m.attempts.count()) for m in events] == [("failed", 10), ("delivered", 1)]
    receiver.says(200)
    with later(days=20):
        services.replay(cast.users["member1"], webhook)
        send_all()
    assert [(m.status, m.attempts.count()) for m in events.all()] == [
        ("delivered", 11),
        ("delivered", 1),
    ]


def test_retry_after_is_heeded_and_gone_pauses_it(cast, receivers):
    webhook = approved(cast, receiver := receivers())
    receiver.says(429, Retry_After=600)
    cast.deposit()
    send_all()
    assert Message.objects.get().next_try == clock.now() + timedelta(minutes=10)
    receiver.says(410)
    with later(minutes=10):
        send_all()
    assert fresh(webhook).status == "paused"


def test_a_replay_since_a_day_goes_back_before_the_log(cast, receivers):
    start = clock.now()
    cast.deposit()
    webhook = approved(cast, receiver := receivers())
    cast.deposit()
    send_all()
    with later(days=31):
        outbox.forget_old()
        assert not Message.objects.exists()
        services.replay(cast.users["member1"], webhook, start)
        send_all()
    assert types(receiver) == ["lot.deposited"] * 3
    assert ids(receiver)[0] == ids(receiver)[2] != ids(receiver)[1]


def test_both_secrets_sign_until_the_overlap_ends(cast, receivers):
    webhook, member = approved(cast, receiver := receivers()), api(cast.users["member1"])
    route = f"/api/v1/webhooks/{webhook.pk}"
    new = member.post(f"{route}/rotate-secret/").json()["secret"]
    for hours in (23, 25):
        with later(hours=hours):
            assert member.post(f"{route}/test/").status_code == 202
            send_all()
    during, after = receiver.got
    assert verified(webhook.secret, during) == verified(new, during)
    assert verified(new, after)["type"] == "webhook.test"
    with pytest.raises(WebhookVerificationError):
        verified(webhook.secret, after)


def test_nothing_is_sent_once_approval_is_taken_back_or_it_is_removed(cast, receivers):
    receiver, other = receivers(), receivers()
    declined, removed = approved(cast, receiver), approved(cast, other)
    cast.deposit()
    outbox.queue_new_events()
    services.decide(cast.officer, declined, False, "Not theirs")
    with pytest.raises(Refused):
        services.resume(cast.users["member1"], declined)
    route = f"/api/v1/webhooks/{removed.pk}/"
    users = [api(cast.users["member2"]), api(cast.officer), api(cast.users["member1"], True)]
    assert [user.delete(route).status_code for user in users] == [404, 403, 403]
    assert api(cast.users["member1"]).delete(route).status_code == 204
    send_all()
    assert receiver.got == other.got == []


def test_a_sender_that_dies_is_taken_over(cast, receivers):
    webhook = approved(cast, receiver := receivers())
    cast.deposit()
    outbox.queue_new_events()
    assert outbox.claim(webhook.pk, "dead") and outbox.take_next(webhook.pk, "dead")
    send_all()
    assert receiver.got == []
    with later(minutes=2):
        send_all()
        assert outbox.take_next(webhook.pk, "dead") is None
    assert types(receiver) == ["lot.deposited"]


@pytest.mark.django_db(transaction=True)
def test_slow_receivers_hold_neither_the_task_nor_another(cast, receivers, monkeypatch):
    *slow, quick = (receivers() for _ in range(7))
    let_go, answer = threading.Event(), quick.answer
    monkeypatch.setattr("ncdex_delivery.jobs.enqueue", lambda *_: None)
    for receiver in slow:
        receiver.answer = lambda handler: let_go.wait(60) and answer(handler)
    for receiver in (*slow, quick):
        approved(cast, receiver)
    cast.deposit(), cast.deposit()
    tasks.sweep()
    wait_for(lambda: len(quick.got) == 2 and all(each.got for each in slow), "the quick one")
    assert [len(each.got) for each in slow] == [1] * 6
    let_go.set()
    for thread in threading.enumerate():
        if thread.name == "webhook":
            thread.join()
    assert [m.status for m in Message.objects.all()] == ["delivered"] * 14


def test_by_page(cast, receivers):
    user, receiver = cast.users["member1"], receivers()
    user.set_password("a long password")
    user.save()
    page, typed = browser_of(user), {"url": receiver.url, "kinds": "lot.graded, claim.*"}
    assert "not your password" in page.post("/webhooks/new/", typed | {"password": "x"}).text
    shown = page.post("/webhooks/new/", typed | {"password": "a long password"}).text
    webhook = Webhook.objects.get()
    assert (webhook.secret in shown, webhook.kinds) == (True, ["claim.*", "lot.graded"])
    browser_of(cast.officer).post(f"/webhooks/{webhook.pk}/decide/", {"approved": "yes"})
    receiver.says(500, b"<script>no</script>")
    page.post(f"/webhooks/{webhook.pk}/test/")
    send_all()
    assert "500 &lt;script&gt;no" in page.get(webhook.get_absolute_url()).text
