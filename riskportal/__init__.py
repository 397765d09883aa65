"""The site: settings, routes, the Celery app, the command line and the private services.

All that it says is for operators, and in English.
"""
