"""The Numba decorators with their cache, and the vector types of compiled code."""
