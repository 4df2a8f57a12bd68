"""What is asked: options, columns and conditions, all checked before any pair is computed."""
