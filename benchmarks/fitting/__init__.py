"""The scripts that fit the constants in restore/methods/fitted.py, and the only pictures that they see."""
