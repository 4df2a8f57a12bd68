"""The engine: planning → pairs → results, or a ranking."""
