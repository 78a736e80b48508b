"""Alerts, reminders and digests."""
