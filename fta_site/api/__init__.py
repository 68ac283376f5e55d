"""The HTTP API at /api/v1/. It writes through the same functions as the pages."""
