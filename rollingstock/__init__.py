"""Trains: the release board and release for service."""
