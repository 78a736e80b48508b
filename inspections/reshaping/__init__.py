"""Turns a clerk’s layout into a table with a record to a row. Plain Python, without Django."""
