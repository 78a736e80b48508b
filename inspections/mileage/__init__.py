"""Runs, meters, mileage extensions and earlier service."""
