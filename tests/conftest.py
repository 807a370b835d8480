import pytest
from django.core.cache import cache
from django.core.management.commands import flush
from hypothesis import HealthCheck, settings

from ncdex_delivery import clock
from ncdex_delivery.accounts.event_kinds import kinds
from ncdex_delivery.db import guards
from ncdex_delivery.db.bulk import insert_rows
from ncdex_delivery.pdf.keys import make_signing_key
from tests.support import TENDER_DAY
from warehouses.demo.cast import Cast

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _installation():
    """A signing key, and a way for tests that commit to empty the guarded tables afterwards."""
    make_signing_key()
    handle = flush.Command.handle

    def unguarded(self, **options):
        guards.lift()
        return handle(self, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flush.Command, "handle", unguarded)
        yield


@pytest.fixture
def cast(db):
    """The made-up organisations, on a tender day of April 2024 castor."""
    cache.clear()
    with clock.at(TENDER_DAY):
        yield Cast().assemble()


@pytest.fixture
def lot(cast):
    """The worked lot of the rules: 5,000 kg at Kadi, credited 4,970 kg, discounted 0.80 %."""
    return cast.grade(cast.deposit(at="KADI"), oil="47.5", fotri="2.8", sand="0.5", moisture="5.6")


@pytest.fixture
def committing(django_capture_on_commit_callbacks):
    """Runs, as a block ends, the tasks that a commit would have started."""
    return lambda: django_capture_on_commit_callbacks(execute=True)


@pytest.fixture(scope="session", autouse=True)
def _every_event_is_as_documented():
    def checked(model, names, rows, common):
        for name, data, _ in rows:
            kind = kinds()[name]
            assert kind.data.keys() - set(kind.sometimes) <= data.keys() <= kind.data.keys(), name
        insert_rows(model, names, rows, common)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ncdex_delivery.accounts.events.insert_rows", checked)
        yield
