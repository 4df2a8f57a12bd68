"""Results arranged for reading in a terminal."""
