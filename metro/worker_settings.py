"""Celery's settings, but for the broker's address."""

CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 250_000  # KiB at its peak; gives back what a large file took
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# No limit: an acknowledgement that fails while Redis is down keeps its slot for good, and a worker
# with no free slot stops listening, so it would never reconnect.
CELERY_WORKER_PREFETCH_MULTIPLIER = 0
# Or Celery would close the database's connection around each task. CONN_MAX_AGE ends it instead.
CELERY_DB_REUSE_MAX = 1_000_000
# Every task is a sweep that the next one repeats, so beat has nothing to remember. It looks for
# the work of the frequent ones each second, and repeats them at these intervals while there is any.
CELERY_BEAT_SCHEDULER = "metro.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {
    task: {
        "task": task,
        "schedule": seconds,
        # A task that hangs is killed, and the next sweep takes up its rows.
        "options": {
            "queue": queue,
            "expires": 60,
            "time_limit": 7200 if queue == "imports" else 600,
        },
    }
    # The names under deadlines and journal are those of notifications/ and audit/tasks.py.
    for queue, task, seconds in (
        ("reminders", "inspections.deadlines.tasks.send_mail", 3),
        ("reminders", "inspections.deadlines.tasks.sweep_reminders", 10),
        ("reminders", "track.tasks.escalate_warnings", 30),
        ("reminders", "inspections.journal.tasks.write_checkpoint", 30),
        ("reminders", "metro.tasks.watch_safeguards", 60),
        ("acts", "inspections.acts.tasks.render_acts", 2),
        ("acts", "inspections.deadlines.tasks.tidy_up", 3600),
        ("imports", "inspections.printouts.tasks.render_printouts", 2),
        ("imports", "inspections.imports.tasks.process_imports", 2),
        ("imports", "inspections.planning.tasks.draft_plans", 2),
        ("imports", "track.tasks.process_recordings", 2),
    )
}
