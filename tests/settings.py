import atexit
import os
import shutil
import tempfile

os.environ["NCDEX_HOME"] = _home = tempfile.mkdtemp(prefix="ncdex-test-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith(("NCDEX_", "REDIS_URL", "EMAIL_URL"))]:
    if _name != "NCDEX_HOME":
        del os.environ[_name]

from ncdex_delivery.settings import *  # noqa: E402, F403
from ncdex_delivery.settings import DATABASES, LOGGING, RATE_LIMITS  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that threads contend for it as a server's do.
    DATABASES["default"]["TEST"] = {"NAME": os.path.join(_home, "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = (
        "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
    )
else:
    DATABASES["default"]["TEST"] = {"NAME": f"ncdex_test_{os.getpid()}"}
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
RATE_LIMITS = dict.fromkeys(RATE_LIMITS, 10**6)
LOGGING["loggers"]["ncdex_delivery"]["level"] = "WARNING"
HAS_SECRET_KEY = JOBS_RAISE = True
WHITENOISE_AUTOREFRESH = True
