"""Words and their forms, for search and for columns’ headings. Plain Python, without Django."""
