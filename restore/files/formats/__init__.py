"""One module per image format, each with `read(path)`, which yields pages, and `write(path, pages)`."""
