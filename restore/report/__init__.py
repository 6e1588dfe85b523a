"""From the measurements to every table, figure, macro and page."""
