"""The Numba decorators with their cache, vector types, and the driver that fuses equations into one pass."""
