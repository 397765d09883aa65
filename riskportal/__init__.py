"""The site: settings, routes, the Celery app, the command line and the private services."""
