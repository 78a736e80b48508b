"""One box for assets, stations, work orders, defects, remarks, acts and entries."""
