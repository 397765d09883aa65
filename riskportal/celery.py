"""The Celery app: `celery -A riskportal.celery worker -Q small,large`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskportal.settings")

app = Celery("riskportal")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["assessments.runs"])
