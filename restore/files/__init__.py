"""Reading and writing images and PSFs; the catalogue of test images."""
