"""One pair under every model."""
