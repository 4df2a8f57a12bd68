"""The three questions that a chemist asks most, each a ranking with its columns chosen."""
