"""What a library is: its canonical columns and units, its names, and the built-ins."""
