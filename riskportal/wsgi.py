"""The WSGI application, which the web server loads."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskportal.settings")
os.environ.setdefault("RISKPORTAL_LOG_EVENTS", "1")
application = get_wsgi_application()
