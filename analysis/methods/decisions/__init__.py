"""The step of a run that turns a tree and its events' intervals into a ranked list, and the list into a plan."""
