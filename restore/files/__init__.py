"""Reading and writing images, PSFs and text."""
