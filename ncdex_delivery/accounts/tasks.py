from datetime import timedelta

from django.contrib.sessions.backends.db import SessionStore

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Answer
from ncdex_delivery.accounts.retries import KEPT_DAYS
from ncdex_delivery.celery import app


@app.task
def sweep() -> None:
    Answer.objects.filter(at__lt=clock.now() - timedelta(days=KEPT_DAYS)).delete()
    SessionStore.clear_expired()
