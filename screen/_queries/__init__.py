"""The engine: two sources → a checked plan → sides as arrays → tiles of pairs → a table, a stream or a ranking."""
