import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ncdex_delivery.settings")

app = Celery("ncdex_delivery", task_cls="ncdex_delivery.jobs:Job")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
