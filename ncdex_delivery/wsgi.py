import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ncdex_delivery.settings")
_django = get_wsgi_application()

# These need the models, which the line above loads.
from ncdex_delivery.installation import require_installation  # noqa: E402
from ncdex_delivery.web.chunked import measuring_bodies  # noqa: E402

require_installation()
application = measuring_bodies(_django)

get_resolver().reverse_dict  # noqa: B018 - it loads every view
gc.freeze()  # so that no collection walks through all that is loaded for good
