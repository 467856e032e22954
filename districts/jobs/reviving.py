"""Starting jobs again whose worker has died, or whose message the queue has lost.

The same watch sends any other task that has asked to be run now and then.
"""

import time
from datetime import timedelta
from threading import Thread

from celery import Task, shared_task
from django.conf import settings
from django.utils import timezone

from districts.jobs.running import end, run, send
from districts.models import Job

MOST_ATTEMPTS = 3
ABANDONED = (
    "It was started three times, and each time the server stopped before it was done. "
    "The server may be short of memory."
)

_WATCH_TASKS: list[Task] = []


def on_every_watch(task: Task) -> Task:
    """Send it twice a minute, from every worker. It must see quickly that nothing is due."""
    _WATCH_TASKS.append(task)
    return task


@shared_task(name="forebay.revive_jobs")
def revive(silence_s: int) -> None:
    """Any number of workers may do this at once: a job sent twice still runs once."""
    now = timezone.now()
    silent = Job.objects.filter(
        state__in=Job.PENDING, heard_at__lte=now - timedelta(seconds=silence_s)
    )
    for job_id, attempts in list(silent.order_by("pk").values_list("pk", "attempts")):
        job = silent.filter(pk=job_id)
        if attempts >= MOST_ATTEMPTS:
            end(job, state=Job.State.FAILED, error=ABANDONED)
        elif job.update(state=Job.State.QUEUED, progress=0, heard_at=now):
            send(run, job_id)


def keep_watch() -> None:
    """Go through the queue, because a worker's parent process must not hold a connection."""

    def ask() -> None:
        while True:
            time.sleep(settings.JOB_SILENCE_S / 2)
            send(revive, settings.JOB_SILENCE_S)
            for task in _WATCH_TASKS:
                send(task)

    Thread(target=ask, name="watch", daemon=True).start()
