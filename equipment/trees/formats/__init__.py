"""Model files in every format. `files` is the way in."""
