"""What the sweep and the tidying do to jobs whose worker is gone, and to those whose worker is not."""

import os
from datetime import timedelta

import pytest
from django.utils import timezone

from assessments.register.leftovers import remove_leftovers
from assessments.runs.jobs import endings, job_folders, lifecycle, sweep
from assessments.runs.models import Job


@pytest.fixture
def job_id(api, settings, tmp_path):
    settings.HOME = tmp_path
    return api.province.post("assessments", {"plugin": "total"})["job"]


def claim_and_fall_silent(job_id):
    job = lifecycle.claim(job_id)
    lifecycle.attempt(job).update(heartbeat_at=timezone.now() - timedelta(hours=1))
    return job


def test_a_job_that_keeps_killing_its_worker_ends_whatever_stops_come_between(job_id):
    for _ in range(3):
        endings.store(lifecycle.claim(job_id), endings.STOPPED)
        claim_and_fall_silent(job_id)
        sweep.requeue_lost_jobs()
    job = Job.objects.get(pk=job_id)
    assert job.error == "Its worker stopped answering. Gave up after 3 attempts that ended in a fault."
    assert job.attempts == 6
    assert job.faults == 3


def test_an_attempt_that_lost_the_row_cannot_hand_it_back(job_id):
    first = claim_and_fall_silent(job_id)
    sweep.requeue_lost_jobs()
    lifecycle.claim(job_id)
    endings.store(first, endings.STOPPED)
    assert Job.objects.get(pk=job_id).state == "running"


def test_a_job_whose_worker_noted_its_ending_is_not_taken_for_lost(job_id):
    endings.keep(claim_and_fall_silent(job_id), endings.failure("The disk was full."))
    sweep.requeue_lost_jobs()
    assert Job.objects.get(pk=job_id).error == "The disk was full."
    assert endings.kept() == []


def test_the_folder_of_a_running_job_stays_however_old_it_is(settings, tmp_path):
    settings.SCRATCH_FOLDER = tmp_path
    with job_folders.new_folder(1) as folder:
        os.utime(folder, (0, 0))
        remove_leftovers()
        job_folders.remove_abandoned()
        assert folder.exists()
    assert not folder.exists()
