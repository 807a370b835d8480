import os

from django.core.wsgi import get_wsgi_application

from ncdex_delivery.installation import require_installation

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ncdex_delivery.settings")
application = get_wsgi_application()
require_installation()
