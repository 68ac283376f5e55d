"""Importing records, assets and meter readings from sheets. `batches` is the way in, for pages and programs alike."""
