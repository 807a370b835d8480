"""Where officers see the background jobs that fail, and try them again."""

import django_tables2 as tables
from django.urls import reverse

from ncdex_delivery.accounts import services
from ncdex_delivery.accounts.models import OFFICER, FailedJob
from ncdex_delivery.web.actions import Action
from ncdex_delivery.web.lists import FIGURES, ListPage, Table


class FailedJobTable(Table):
    title = tables.Column("Job", linkify=("failed-job", [tables.A("pk")]))
    cause = tables.Column()
    failures = tables.Column(attrs=FIGURES)
    since = tables.DateTimeColumn(verbose_name="Failing since")
    retry_at = tables.DateTimeColumn(verbose_name="Next try")


class FailedJobs(ListPage):
    roles = (OFFICER,)
    model = FailedJob
    table_class = FailedJobTable
    title = "Failed jobs"
    empty = "No background job is failing."
    intro = (
        "Each is tried again by itself, less and less often, and leaves this list once it "
        "succeeds. When its cause is mended, open it to try at once."
    )


class RetryJob(Action):
    roles = (OFFICER,)
    model = FailedJob
    service = services.retry_job
    template_name = "accounts/failed_job.html"
    title = "{}"
    button = "Try again now"
    done = "It is being tried again, and leaves this list once it succeeds."

    def back(self) -> str:
        return reverse("failed-jobs")
