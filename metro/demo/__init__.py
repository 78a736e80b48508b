"""A made-up metro, loaded through the same functions that pages and the API call."""
