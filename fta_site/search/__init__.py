"""One search over assets, faults and records."""
