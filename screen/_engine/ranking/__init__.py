"""The best k pairs: plan, choose a method, fill the heaps, make rows. The N×M scores never exist."""
