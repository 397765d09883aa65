"""The Celery app, which `riskportal worker` runs."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskportal.settings")
os.environ.setdefault("RISKPORTAL_LOG_EVENTS", "1")
# Django's checks would load every page and route, none of which a worker uses.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

app = Celery("riskportal")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["assessments.runs"])
app.steps["consumer"].add("assessments.runs.tasks:PulseWhileIdle")
