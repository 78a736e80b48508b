"""The pages and API of the register: units, people, posts and instruments."""
