"""Saving an installation to one file, and loading it into SQLite or PostgreSQL."""
