"""Availability, and standing maintenance: how often to inspect each part, and when to replace it."""
