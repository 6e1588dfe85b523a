"""Estimating a blur that nobody knows, from the picture alone."""
