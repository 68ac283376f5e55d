"""The pages of open faults: failures that are reported and not yet repaired."""
