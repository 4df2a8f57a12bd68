"""Tables of substances: reading them from any source, and finding substances in them."""
