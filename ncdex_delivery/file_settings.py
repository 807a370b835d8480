"""Settings for the commands that work on files: the same, less what only pages need.

Every app with tables stays, so that a database from an earlier release is still noticed.
"""

from ncdex_delivery import settings
from ncdex_delivery.settings import *  # noqa: F403

_FOR_PAGES = (
    "ncdex_delivery.web.admin_app.OfficersAdminConfig",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "csp",
    "django_filters",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
)
INSTALLED_APPS = [
    *(app for app in settings.INSTALLED_APPS if app not in _FOR_PAGES),
    "django.contrib.admin.apps.SimpleAdminConfig",  # its table, and none of our pages
]
