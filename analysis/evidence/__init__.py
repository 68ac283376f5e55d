"""The pages that show what the figures rest on: each event's evidence, and the replay of history."""
