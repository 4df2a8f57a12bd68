"""All the passing pairs as a table, a stream or a grid, and the notices on them."""
