"""What is built on the engine, a package each."""
