"""Speed, memory and quality, each measured against a peer or a baseline in the same run."""
