"""Restoring a real picture: everything that `deblur` chooses from the image itself."""
