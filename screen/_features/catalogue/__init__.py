"""The list of models and methods."""
