"""Turning experts' answers into numbers."""
