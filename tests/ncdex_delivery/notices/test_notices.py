import smtplib
from datetime import date, datetime, timedelta

import pytest
from django.core.mail import EmailMessage

from assaying.models import Certificate
from ncdex_delivery import clock
from ncdex_delivery.accounts import events
from ncdex_delivery.accounts.event_kinds import kinds
from ncdex_delivery.accounts.models import Event, User
from ncdex_delivery.contracts.models import Holiday, SpotPrice
from ncdex_delivery.contracts.services import announcements
from ncdex_delivery.notices import gathering, mail, services, tasks
from ncdex_delivery.notices.models import Line, Notice
from ncdex_delivery.notices.selectors import notices_of
from tests.support import TENDER_DAY, D, api, browser_of, contract, later, price_kadi, publish, spot
from warehouses.clearing.services import payments, reminders, tenders
from warehouses.services import claims, encumbrances, lapses, sampling, title


def told(user, topic=None):
    gathering.gather()
    lines = Line.objects.filter(notice__in=notices_of(user))
    return [line.text for line in (lines.filter(notice__topic=topic) if topic else lines)]


@pytest.fixture
def member(cast, settings):
    settings.HAS_EMAIL = True
    User.objects.update(email="")
    user = cast.users["member1"]
    services.choose_mail(user, email="m1@example.org")
    return user


def mail_now():
    gathering.gather()
    if mail.any_ready():
        mail.send_ready()


def test_each_worded_kind_exists():
    assert gathering.wordings().keys() <= kinds().keys()


def test_grades(cast, lot):
    bad = cast.grade(cast.deposit(), oil="40")
    rejected = f"Lot {bad} is rejected on: Oil content"
    assert told(cast.users["member1"]) == [
        f"Lot {lot} is graded, with 4,970 kg credited. Discount of 0.80 %.",
        rejected,
    ]
    assert told(cast.users["warehouse1"], "rejected") == [rejected]
    assert told(cast.users["member2"]) == told(cast.users["assayer1"]) == told(cast.officer) == []


def test_a_returned_certificate_tells_the_lab_nothing_of_the_lot(cast):
    lot = cast.deposit()
    cast.certify(cast.sample(lot))
    certificate = Certificate.objects.get()
    sampling.return_certificate(cast.users["warehouse1"], certificate, "Wrong date")
    assert told(cast.users["assayer1"]) == [
        f"Certificate {certificate} is returned to you: Wrong date"
    ]
    assert told(cast.users["member1"]) == [f"The certificate for lot {lot} is returned to the lab."]


def test_a_lapse_is_foretold_once(cast, lot):
    for days, count in ((16, 0), (15, 1), (14, 1)):
        with clock.at(lot.valid_until - timedelta(days)):
            lapses.warn_of_lapses()
            assert len(told(cast.users["member1"], "lapses")) == count


def test_a_buyer_is_told_what_to_pay_and_once_more_when_it_is_late(cast, lot):
    price_kadi(cast)
    delivery, buyer = cast.tender(lot), cast.users["member2"]
    tenders.allocate(cast.officer, delivery, cast.clients["C3"])
    reminders.tell_of_dues()
    reminders.tell_of_dues()
    [allocated], [due] = told(buyer, "deliveries"), told(buyer, "due")
    assert allocated.endswith(f"is allocated. Your client {cast.clients['C3'].name} buys.")
    assert due.startswith(f"Pay ₹2,99,847.25 on 18 Apr 2024. {delivery}")
    assert cast.clients["C3"].name not in str(told(cast.users["member1"]))
    assert told(cast.users["member1"], "due") == []
    cast.pay("M2", 100_000)
    for day in (18, 19, 20):
        with clock.at(date(2024, 4, day)):
            reminders.tell_of_dues()
            assert len(told(buyer, "overdue")) == len(told(cast.officer, "overdue")) == (day > 18)
    assert told(buyer, "overdue")[0].startswith("₹1,99,847.25 was due on 18 Apr 2024")


def test_the_last_word_on_an_obligation_is_how_it_stands(cast, lot):
    price_kadi(cast)
    delivery = tenders.allocate(cast.officer, cast.tender(lot), cast.clients["C3"])

    def last_word():
        reminders.tell_of_dues()
        return told(cast.users["member2"], "due")[-1]

    whole = last_word()
    for amount, said in (("100000", "Pay ₹1,99,847.25"), ("299847.25", "Nothing more to pay")):
        payment = cast.pay("M2", D(amount))
        assert last_word().startswith(said)
        payments.reverse_payment(cast.officer, payment, "Slip")
        assert last_word() == whole
    cast.pay("M2", 500)
    tenders.cancel_tender(cast.officer, delivery, "Why")
    assert last_word().startswith("Nothing more to pay, and ₹500.00 is due to you.")


def test_whoever_takes_a_lot_that_is_about_to_lapse_is_warned_too(cast, lot):
    with clock.at(lot.valid_until - timedelta(8)):
        lapses.warn_of_lapses()
        title.transfer(cast.users["member1"], lot, cast.clients["C3"], "Sold")
        lapses.warn_of_lapses()
        passed, lapsing = told(cast.users["member2"])
    assert "has passed to your client" in passed
    assert "is valid only until" in lapsing


def test_holds_and_claims(cast):
    lot, member = cast.grade(cast.deposit()), cast.users["member1"]
    encumbrances.place_hold(cast.officer, held := cast.deposit(), "Court order {}")
    claim = cast.check(cast.withdraw(lot, assay=True), 1, oil="47").claims.get()
    claims.decide_claim(cast.officer, claim, True, "Proved", D(1500))
    assert told(member, "holds") == [f"Lot {held} is put on hold: Court order {{}}"]
    assert told(member, "claims") == [
        f"Claim {claim} is opened on lot {lot}.",
        f"Claim {claim} on lot {lot} is upheld, for ₹1,500.00.",
    ]


def test_prices_differentials_holidays_and_rules(cast):
    price_kadi(cast)
    announcements.withdraw_figure(cast.officer, SpotPrice.objects.get(), "Slip")
    announcements.announce_figures(cast.officer, [Holiday(date=date(2024, 4, 25), name="Poll")])
    announcements.override_expiry(cast.officer, contract(), date(2024, 4, 18), "Circular")
    publish(cast)
    rules = [
        "The holidays have changed: 25 Apr 2024, Poll",
        "The contract CASTOR 2024-04 now expires on 18 Apr 2024.",
        "Version 3 of the rules for CASTOR is published.",
    ]
    assert told(cast.users["assayer2"]) == told(cast.users["member2"], "rules") == rules
    assert told(cast.users["member2"], "prices")[1:] == [
        "CASTOR 2024-04 differential: Kadi, −₹20.00.",
        "CASTOR spot price: 15 Apr 2024, removed.",
    ]


def test_a_margin_announced_in_the_admin_site(cast):
    margin = {"commodity": "CASTOR", "kind": "special", "side": "buy", "pct": "5"}
    typed = margin | {"valid_from": "2024-04-15", "authority": "Circular"}
    browser_of(cast.officer).post("/admin/contracts/announcedmargin/add/", typed)
    assert told(cast.users["member1"]) == ["A margin on CASTOR has changed."]


def test_a_file_of_prices_makes_one_event(cast):
    days = [TENDER_DAY - timedelta(n) for n in range(30)]
    prices = [SpotPrice(commodity="CASTOR", date=day, price=D(5800)) for day in days]
    announcements.announce_figures(cast.officer, prices)
    assert told(cast.users["member1"]) == [
        "CASTOR spot price: 30 days, from 17 Mar 2024 to 15 Apr 2024."
    ]


def test_two_hundred_lots_in_a_batch_make_one_notice_and_one_mail(cast, lot, member, mailoutbox):
    graded = Event.objects.get(kind="lot.graded", organisation=member.organisation)
    for number in range(199):
        with later(seconds=number / 2):
            events.announce(graded.kind, [member.organisation_id], **graded.data)
            if number % 10 == 0:
                mail_now()
    with later(seconds=100):
        mail_now()
    assert mailoutbox == []
    for minutes in (3, 4):
        with later(minutes=minutes):
            mail_now()
    [sent], [notice] = mailoutbox, notices_of(member)
    assert (sent.to, sent.subject, notice.count) == (["m1@example.org"], "Lots graded: 200", 200)
    assert f"http://127.0.0.1:8000/lots/{lot.pk}/" in sent.body
    assert "And 150 more" in sent.body


def test_the_sweep_queues_the_mail(cast, lot, member, mailoutbox, monkeypatch):
    monkeypatch.setattr("ncdex_delivery.jobs.enqueue", lambda task: tasks.send_mail())
    tasks.sweep()
    with later(minutes=1):
        tasks.sweep()
    assert len(mailoutbox) == 1


def test_a_digest_comes_once_each_morning(cast, member, mailoutbox):
    services.choose_mail(member, "daily")
    sent = []
    for day, hour in ((15, 12), (15, 20), (16, 6), (16, 7), (16, 12), (17, 6), (17, 9)):
        with clock.at(datetime(2024, 4, day, hour, tzinfo=clock.IST)):
            encumbrances.place_hold(cast.officer, cast.deposit(), "Why")
            mail_now()
            sent.append(len(mailoutbox))
    assert sent == [0, 0, 0, 1, 1, 1, 2]
    assert [each.subject for each in mailoutbox] == [f"Holds and write-offs: {n}" for n in (4, 3)]


@pytest.mark.parametrize("choice", [{"pace": "never"}, {"topics": ["due"]}])
def test_what_is_turned_off_is_not_mailed_then_or_later(cast, lot, member, mailoutbox, choice):
    assert api(member).post("/api/v1/notices/mail/", choice).json().items() >= choice.items()
    for minutes in (0, 1):
        with later(minutes=minutes):
            mail_now()
    services.choose_mail(member, "at_once", ["graded"])
    with later(minutes=2):
        mail_now()
    assert (mailoutbox, len(told(member))) == ([], 1)


def test_a_refused_address_holds_up_nobody_and_loses_nothing(cast, member, mailoutbox, monkeypatch):
    services.choose_mail(cast.users["member2"], email="m2@example.org")
    spot(cast)
    mail_now()
    send = EmailMessage.send

    def picky(message):
        if message.to == ["m1@example.org"]:
            raise smtplib.SMTPRecipientsRefused({"m1@example.org": (550, b"No such user")})
        return send(message)

    monkeypatch.setattr(EmailMessage, "send", picky)
    with later(minutes=1):
        mail_now()
        assert "No such user" in browser_of(member).get("/notices/mail/").text
        services.choose_mail(member, email="right@example.org")
        mail_now()
    assert [each.to for each in mailoutbox] == [["m2@example.org"], ["right@example.org"]]


def test_a_mail_server_that_is_down_loses_nothing(cast, lot, member, mailoutbox, monkeypatch):
    def down(message):
        raise TimeoutError

    mail_now()
    with later(minutes=1), monkeypatch.context() as patch, pytest.raises(TimeoutError):
        patch.setattr(EmailMessage, "send", down)
        mail_now()
    with later(hours=5):
        mail_now()
    assert len(mailoutbox) == 1


def test_the_page_counts_what_is_new_until_it_is_read(cast, lot):
    page, badge = browser_of(cast.users["member1"]), '</span><span class="count">1</span>'
    gathering.gather()
    assert badge in page.get("/").text
    assert f"Lot {lot} is graded" in page.get("/notices/").text
    assert badge not in page.get("/").text
    cast.grade(cast.deposit())
    gathering.gather()
    assert badge in page.get("/").text


def test_the_address_is_changed_only_with_the_password(cast, member):
    member.set_password("a long password")
    member.save()
    page, typed = browser_of(member), {"pace": "daily", "email": "m1@example.org"}
    assert page.post("/notices/mail/", typed).status_code == 302
    typed["email"] = "other@example.org"
    assert "not your password" in page.post("/notices/mail/", typed).text
    page.post("/notices/mail/", typed | {"password": "a long password"})
    assert User.objects.get(pk=member.pk).email == "other@example.org"


def test_history_is_not_news_and_old_notices_go(cast, lot):
    with later(days=8):
        assert told(cast.users["member1"]) == []
        spot(cast)
        assert len(told(cast.users["member1"])) == 1
    with later(days=200):
        gathering.forget_old()
    assert not Notice.objects.exists()
