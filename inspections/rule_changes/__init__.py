"""Changing the rules in force."""
