"""The denoisers, which serve as priors."""
