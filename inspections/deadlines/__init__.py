"""What is due, reminders and the outbox."""
