"""One file per method, and the iteration loop that they share."""
