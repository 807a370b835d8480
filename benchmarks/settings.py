"""Real settings, with tenders allowed on any day and no second factor to get past."""

from ncdex_delivery.settings import *  # noqa: F403
from ncdex_delivery.settings import INSTALLED_APPS

DEMO = True
INSTALLED_APPS = [*INSTALLED_APPS, "benchmarks"]
PASSWORD_HASHERS = ["warehouses.demo.hashers.QuickHasher"]
