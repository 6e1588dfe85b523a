"""The scripts that fit the constants in restore/methods/adaptive/fitted.py, and the only pictures that they see."""
