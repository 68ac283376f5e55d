"""Deleting equipment types and assets that were made by mistake, or putting them out of sight."""
