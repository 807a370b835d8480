from datetime import timedelta

from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone
from knox.models import AuthToken

from ncdex_delivery import clock, jobs
from ncdex_delivery.accounts import mail
from ncdex_delivery.accounts.models import Answer
from ncdex_delivery.accounts.retries import KEPT_DAYS
from ncdex_delivery.celery import app
from ncdex_delivery.db.locks import working_on


@app.task(title="Send mail", never_in_request=True)
def send_mail() -> None:
    with working_on("mail") as alone:  # so that a silent server holds one worker at most
        if alone:
            mail.send_waiting()


@app.task(title="Queue failed jobs and mail, and clear old sessions")
def sweep() -> None:
    jobs.retry_rested()
    mail.queue_waiting()
    Answer.objects.filter(at__lt=clock.now() - timedelta(days=KEPT_DAYS)).delete()
    AuthToken.objects.filter(expiry__lt=timezone.now()).delete()
    SessionStore.clear_expired()
