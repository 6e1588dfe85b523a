"""PSF files: images, arrays, MAT-files and matrices written as text."""
