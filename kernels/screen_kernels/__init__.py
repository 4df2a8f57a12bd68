"""Numba kernels of hsp-screen: NumPy arrays in, NumPy arrays out. Private; nothing compiles at import."""
