"""A release whose last migration goes wrong, in the way that METRO_TEST_FAULT names."""
