"""One module per image format, each with `read(path)`, which yields pages, and `write(path, pages)`.

A format whose files have named parts also takes `read(path, part)`.
"""
