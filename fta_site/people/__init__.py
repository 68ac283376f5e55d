"""The administrator's pages for accounts."""
