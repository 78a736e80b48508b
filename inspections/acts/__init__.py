"""PDF acts and their verification."""
