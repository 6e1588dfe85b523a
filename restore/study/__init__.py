"""Studies: specs, the jobs that compute them, and comparison with published values."""
