"""Penalties: each a value and a proximal map."""
