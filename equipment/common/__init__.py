"""What every app uses. Nothing here imports a model."""
