"""The science: calculations and file readers. Nothing here imports Django or Celery."""
