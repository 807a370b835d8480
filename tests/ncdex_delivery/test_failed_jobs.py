import logging
from datetime import timedelta

import pytest

from ncdex_delivery import clock
from ncdex_delivery.accounts import tasks as accounts_tasks
from ncdex_delivery.accounts.models import FailedJob
from ncdex_delivery.accounts.selectors import failed_job_count
from tests.support import browser_of, fresh
from warehouses import pdf, tasks
from warehouses.services.documents import pdf_of


@pytest.fixture
def receipt(cast, committing, settings, monkeypatch):
    """One whose first drawing has failed, as will the next until `monkeypatch.undo()`."""

    def no_room(*_):
        raise OSError("No space <left> \0\ud800")

    # pytest's workers cannot pass on a log that holds a lone surrogate.
    monkeypatch.setattr(logging.Logger, "handle", lambda *_: None)
    settings.JOBS_RAISE = False
    monkeypatch.setattr(pdf, "seal", no_room)
    with committing():
        return cast.grade(cast.deposit()).documents.get()


def sweep(committing):
    with committing():
        tasks.sweep()
        accounts_tasks.sweep()


def test_a_failing_job_rests_longer_each_time_up_to_an_hour(receipt, committing):
    rests, now = [], clock.now()
    for failures in range(1, 9):
        failed = FailedJob.objects.get()
        rests.append((failed.retry_at - now) / timedelta(minutes=1))
        with clock.at(failed.retry_at - timedelta(seconds=1)):
            sweep(committing)
        assert fresh(failed).failures == failures
        with clock.at(now := failed.retry_at):
            sweep(committing)
    assert rests == [1, 2, 4, 8, 16, 32, 60, 60]


def test_an_officer_sees_the_cause_and_tries_again(cast, receipt, committing, monkeypatch):
    page, address = browser_of(cast.officer), f"/failed-jobs/{FailedJob.objects.get().pk}/"
    for shown in (page.get("/failed-jobs/").text, page.get(address).text):
        assert f"Draw document {receipt}" in shown
        assert "OSError: No space &lt;left&gt;" in shown
    assert [failed_job_count(user) for user in (cast.officer, cast.users["member1"])] == [1, 0]
    monkeypatch.undo()
    with committing():
        assert page.post(address).url == "/failed-jobs/"
    assert (bool(fresh(receipt).file), failed_job_count(cast.officer)) == (True, 0)


def test_a_download_that_succeeds_clears_the_failure(receipt, monkeypatch):
    assert FailedJob.objects.exists()
    monkeypatch.undo()
    pdf_of(receipt.pk)
    assert not FailedJob.objects.exists()


def test_any_task_is_recorded_as_a_worker_runs_it(db, monkeypatch):
    monkeypatch.setattr(tasks.lapses, "mark_lapses", lambda: 1 / 0)
    assert tasks.sweep.apply().failed()
    assert FailedJob.objects.get().cause == "ZeroDivisionError: division by zero"
    monkeypatch.undo()
    assert tasks.sweep.apply().successful()
    assert not FailedJob.objects.exists()
