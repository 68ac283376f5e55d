"""Statistics of failure counts and lives. Times are in any one unit, and intervals are two-sided."""
