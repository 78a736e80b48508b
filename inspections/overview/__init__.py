"""Deadlines of every sort: lists, the calendar and its feed, monthly figures, the outbox."""
