"""The project: settings, URLs, the Celery app, the `metro` command and the demo."""
