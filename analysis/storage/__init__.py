"""How the bulk of a run is kept: compressed, in chunks that runs share, and apart from the rows that pages scan.

A run has up to three parts: its snapshot, its result, and its items once they are packed. Each is a series of chunks.
This is a stored format. Migrations use these modules too, so they take their models from the run that they are given.
"""
