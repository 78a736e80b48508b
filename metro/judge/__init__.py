"""`metro judge`: judge a file of readings. Plain Python, without Django or a database."""
