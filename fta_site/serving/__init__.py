"""What the commands that run an installation are made of."""
