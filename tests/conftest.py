import os

from hypothesis import settings

# No test may try the public image URLs, or pick up the developer's own images.
os.environ["RESTORE_OFFLINE"] = "1"
os.environ.pop("RESTORE_IMAGES", None)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")
