"""The one reader: formats (bytes to cells) → headers (what a column means) → values (cells to numbers)."""
