import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ncdex_delivery.settings")
_django = get_wsgi_application()

# These need the models, which the line above loads.
from ncdex_delivery.installation import require_installation  # noqa: E402
from ncdex_delivery.web.chunked import measuring_bodies  # noqa: E402

require_installation()
application = measuring_bodies(_django)
