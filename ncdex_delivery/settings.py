"""Settings come from the environment; docs/operations.md lists them.

Importing this module writes nothing, so the file commands work with no installation.
"""

import secrets
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from platformdirs import user_data_path

from ncdex_delivery import environment
from ncdex_delivery.environment import env

PACKAGE = Path(__file__).resolve().parent

DEMO = environment.flag("NCDEX_DEMO")
NCDEX_HOME = (
    Path(env.str("NCDEX_HOME", "") or user_data_path("ncdex-delivery")).expanduser().resolve()
)
DATA_DIR = NCDEX_HOME / "demo" if DEMO else NCDEX_HOME
KEYS_DIR = DATA_DIR / "keys"


def _service(name: str) -> str:
    """The demo never touches a real installation's services or keys."""
    return "" if DEMO else env.str(name, "")


_secret = _service("NCDEX_SECRET_KEY") or environment.secret_in(KEYS_DIR / "secret-key")
HAS_SECRET_KEY = bool(_secret)
SECRET_KEY = _secret or secrets.token_urlsafe(48)
DEBUG = False

PUBLIC_URL_GIVEN = bool(_service("NCDEX_URL"))
PUBLIC_URL = environment.public_url(_service("NCDEX_URL") or "http://127.0.0.1:8000")
ALLOWED_HOSTS = [urlsplit(PUBLIC_URL).hostname or "", "127.0.0.1", "localhost", "[::1]"]
ALLOWED_HOSTS += [host.strip() for host in env.list("NCDEX_ALLOWED_HOSTS", default=[])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
# How many reverse proxies stand in front, whose X-Forwarded headers can be believed.
PROXY_COUNT = environment.count("NCDEX_PROXIES", 0)
if PROXY_COUNT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
if PUBLIC_URL.startswith("https://"):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz)$"]

_ADMIN = "ncdex_delivery.web.admin_app.OfficersAdminConfig"
INSTALLED_APPS = [
    "warehouses",
    "assaying",
    "ncdex_delivery.notices",
    "ncdex_delivery.webhooks",
    "ncdex_delivery.imports",
    "ncdex_delivery.contracts",
    "ncdex_delivery.accounts",
    "ncdex_delivery",
    _ADMIN,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "csp",
    "django_filters",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]
# The file commands install fewer, and still look for every app's migrations.
APP_PACKAGES = ["django.contrib.admin" if app == _ADMIN else app for app in INSTALLED_APPS]
MIDDLEWARE = [
    "ncdex_delivery.web.middleware.keep_api_method",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "ncdex_delivery.logs.request_log",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "ncdex_delivery.web.middleware.request_limits",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "ncdex_delivery.languages.choice.in_language",
    "ncdex_delivery.web.middleware.PageAccess",
    "ncdex_delivery.web.middleware.PlainRefusals",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "ncdex_delivery.urls"
WSGI_APPLICATION = "ncdex_delivery.wsgi.application"
# The wheel carries the templates inside the package; a checkout has them beside it.
_templates = PACKAGE / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_templates if _templates.is_dir() else PACKAGE.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "ncdex_delivery.web.navigation.navigation",
                "ncdex_delivery.notices.selectors.unread",
                "ncdex_delivery.languages.choice.languages",
                "warehouses.demo.tour.buttons",
            ],
            "builtins": [
                "ncdex_delivery.languages.tags",
                "ncdex_delivery.web.filters",
                "django.templatetags.static",
            ],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
DJANGO_TABLES2_TEMPLATE = "parts/table.html"

_database: dict[str, Any] = (
    environment.database(_service("DATABASE_URL"))
    if _service("DATABASE_URL")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "ncdex.sqlite3"}
)
if _database["ENGINE"].endswith("sqlite3"):
    # Writers queue when they begin, so a check and its write cannot be split by another.
    _database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    _database["OPTIONS"] = {"connect_timeout": 10, **_database.get("OPTIONS", {})}
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

STORAGES = {
    "default": environment.storage(_service("NCDEX_STORAGE"), DATA_DIR / "files"),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

REDIS_URL = environment.redis_url(_service("REDIS_URL")) if _service("REDIS_URL") else ""
_patience = {"socket_timeout": 2, "socket_connect_timeout": 2}
CACHES: dict[str, dict[str, object]] = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 10_000},
    }
}
if REDIS_URL:
    CACHES["shared"] = {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": "ncdex",
        "OPTIONS": _patience,
    }

# A job that shows no sign of life for this long is queued again.
JOB_PATIENCE_SECONDS = environment.count("NCDEX_JOB_PATIENCE", 60, least=1)
SWEEP_SECONDS = max(1, JOB_PATIENCE_SECONDS // 2)
# These two read the event feed, so that no request spends time on telling others.
_feed_seconds = min(SWEEP_SECONDS, 5)
SWEEPS = {  # and the seconds between runs
    "warehouses.tasks.sweep": SWEEP_SECONDS,
    "ncdex_delivery.imports.tasks.sweep": SWEEP_SECONDS,
    "ncdex_delivery.accounts.tasks.sweep": SWEEP_SECONDS,
    "ncdex_delivery.heartbeat.sweep": SWEEP_SECONDS,
    "ncdex_delivery.webhooks.tasks.sweep": _feed_seconds,
    "ncdex_delivery.notices.tasks.sweep": _feed_seconds,
}
SWEEPS |= {"warehouses.demo.prices.sweep": SWEEP_SECONDS} if DEMO else {}
CELERY_IMPORTS = ["ncdex_delivery.heartbeat"]
CELERY_BROKER_URL = REDIS_URL or "memory://"
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "beat-schedule")
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": seconds * 10}}
    for task, seconds in SWEEPS.items()
}
NOTICE_WORDINGS = [
    "warehouses.notices.WORDINGS",
    "warehouses.clearing.notices.WORDINGS",
    "ncdex_delivery.contracts.notices.WORDINGS",
    "ncdex_delivery.webhooks.notices.WORDINGS",
]
# Webhooks may go to these though they are private, or have no HTTPS. The demo heeds it too.
WEBHOOK_HOSTS = environment.hosts("NCDEX_WEBHOOK_HOSTS")
SETTLEMENT_REVIEW_TASK = "warehouses.tasks.review_contract"
IMPORTERS = {
    "certificates": "assaying.importers.Certificates",
    "deposits": "warehouses.importers.deposits.Deposits",
    "opening-stock": "warehouses.importers.deposits.OpeningStock",
    "clients": "warehouses.importers.members.Clients",
    "stock-count": "warehouses.importers.counts.StockCounts",
    "positions": "warehouses.clearing.importers.Positions",
    "payments": "warehouses.clearing.importers.Payments",
    "spot-prices": "ncdex_delivery.contracts.importers.SpotPrices",
    "closing-prices": "ncdex_delivery.contracts.importers.ClosingPrices",
    "holidays": "ncdex_delivery.contracts.importers.Holidays",
    "discount-schedule": "ncdex_delivery.contracts.importers.DiscountSchedules",
}

SECOND_OFFICER = environment.flag("NCDEX_SECOND_OFFICER")
APPROVABLE = {
    "fsp": "ncdex_delivery.contracts.services.announcements.set_manual_fsp",
    "waiver": "warehouses.clearing.services.penalties.waive_default",
    "default": "warehouses.clearing.services.penalties.correct_default",
    "settlement": "warehouses.clearing.services.reversals.reverse_settlement",
    "reinstatement": "warehouses.clearing.services.reversals.undo_buyer_default",
    "end_waiver": "warehouses.clearing.services.penalties.end_waiver",
    "closing": "warehouses.clearing.services.expiry.close_contract",
    "payment": "warehouses.clearing.services.payments.reverse_payment",
}

SIGNING_PKCS12 = _service("NCDEX_SIGNING_PKCS12")
SIGNING_PASSWORD = _service("NCDEX_SIGNING_PASSWORD")

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
_validation = "django.contrib.auth.password_validation."
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": _validation + "UserAttributeSimilarityValidator"},
    {"NAME": _validation + "MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": _validation + "CommonPasswordValidator"},
    {"NAME": _validation + "NumericPasswordValidator"},
]
if DEMO:
    PASSWORD_HASHERS = ["warehouses.demo.hashers.QuickHasher"]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "ncdex_delivery.web.refusals.stale_form"
SESSION_COOKIE_AGE = 12 * 3600
PASSWORD_RESET_TIMEOUT = 24 * 3600
OTP_TOTP_ISSUER = "ncdex-delivery"
OTP_ADMIN_HIDE_SENSITIVE_DATA = True
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = ["username"]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_CLIENT_IP_CALLABLE = "ncdex_delivery.web.rate_limits.client_address"
AXES_ENABLE_ADMIN = AXES_VERBOSE = False
# Locking by address too would let guesses from many addresses each have their own five tries.
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
RATE_LIMITS = {  # requests a minute
    "user": environment.count("NCDEX_RATE_LIMIT", 1200, least=1),
    "anonymous": 120,
    "sign-in": 30,
}
HAS_EMAIL = bool(_service("EMAIL_URL"))
vars().update(environment.mail(_service("EMAIL_URL")))
EMAIL_TIMEOUT = 10  # seconds; Django would wait for ever on a silent server
DEFAULT_FROM_EMAIL = env.str("NCDEX_FROM_EMAIL", "") or "ncdex-delivery@localhost"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

LANGUAGE_CODE = "en-gb"
USE_I18N = False  # see ncdex_delivery/languages
FORMAT_MODULE_PATH = "ncdex_delivery.formats"
TIME_ZONE = CELERY_TIMEZONE = "Asia/Kolkata"
USE_TZ = True

KNOX_TOKEN_MODEL = "knox.AuthToken"
REST_KNOX = {"AUTH_HEADER_PREFIX": "Bearer"}
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["ncdex_delivery.api.access.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["ncdex_delivery.api.access.RoleMayAct"],
    "DEFAULT_THROTTLE_CLASSES": ["ncdex_delivery.api.access.RateLimit"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["ncdex_delivery.api.parsing.ExactJSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "ncdex_delivery.api.paging.NewestFirst",
    "DEFAULT_SCHEMA_CLASS": "ncdex_delivery.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "ncdex_delivery.api.errors.handle",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "ncdex-delivery API",
    "DESCRIPTION": "Lots, grades, deliveries and withdrawals. Decimals are strings. "
    "Every POST honours an Idempotency-Key header.",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"docExpansion": "none", "validatorUrl": None},
    # Enums stay in place, so that adding a value or a route never renames another's type.
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "ncdex_delivery.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "ncdex_delivery": {"level": environment.log_level("WARNING" if DEMO else "INFO")},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        "pdfminer": {"level": "ERROR"},
        # They log a traceback for each signature that fails; `verify` reports those itself.
        "pyhanko": {"level": "CRITICAL"},
        "pyhanko_certvalidator": {"level": "CRITICAL"},
    },
}
