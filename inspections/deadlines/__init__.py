"""What is due, from the work done and the running since."""
