"""The parts of `auto`, and the constants that were fitted for it, for `best` and for `deblur`."""
