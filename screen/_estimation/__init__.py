"""Hansen parameters from structure."""
