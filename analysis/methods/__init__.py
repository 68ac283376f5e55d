"""The mathematics: pure functions on typed data, with no Django."""
