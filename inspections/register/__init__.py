"""Units, people, posts, certificates, lines, stations, assets and instruments."""
