"""What `deblur`, `degrade` and `score` do to files. It is loaded only when one of them runs."""
