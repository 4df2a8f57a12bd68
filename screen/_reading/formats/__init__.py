"""One module for each format. Each delivers a RawTable and knows nothing of what its columns become."""
