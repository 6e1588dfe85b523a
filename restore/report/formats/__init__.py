"""CSV, Markdown, LaTeX, HTML and pictures from numbers. Only here does a number become text."""
