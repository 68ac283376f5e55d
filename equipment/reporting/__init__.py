"""The page behind a machine's label, with or without a signal."""
