"""`metro doctor`: each check says what it found, and how to mend it. None changes the records."""
