"""Assessments and their results: what is asked, the job that computes it, the stored versions and their review.

The modules here are the services that the API and the pages call. They build on `review`, `standing`, `jobs`, `inputs`
and `models`, in that order.
"""
