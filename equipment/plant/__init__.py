"""What holds for the whole plant, such as its currency."""
