"""Functions from frames to frames. Each count, mean and gain is computed in exactly one of them."""
