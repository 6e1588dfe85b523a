"""One file for each thing that a run writes: which rows it needs, and how it is drawn."""
