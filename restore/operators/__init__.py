"""Kernels, noise, differences, framelets, and the bases that diagonalise them."""
