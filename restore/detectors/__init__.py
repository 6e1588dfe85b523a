"""Impulse-noise detectors."""
