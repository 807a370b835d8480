"""Real settings, but with tenders allowed on any day, so that these tests can run on any."""

from ncdex_delivery.settings import *  # noqa: F403

DEMO = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
