# Written by the `tune` target. `search` is a digest of the case, the fixed parameters, the search space and the
# budget: a row serves only while those are unchanged. `code` has a digest of each of the method's files.
version: 1
tuned:
- {"study": "kept", "method": "tv", "image": "camera", "blur": "average:3", "noise": "sigma=10", "values": {"mu": 100.0}, "at_edge": [], "search": "6b747e9ffdd5", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "kept", "method": "tv", "image": "camera", "blur": "average:3", "noise": "sigma=2", "values": {"mu": 1000.0}, "at_edge": [], "search": "cbf3a8541ee3", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "kept", "method": "tv", "image": "coins", "blur": "average:3", "noise": "sigma=10", "values": {"mu": 100.0}, "at_edge": [], "search": "2309377f8581", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "kept", "method": "tv", "image": "coins", "blur": "average:3", "noise": "sigma=2", "values": {"mu": 1000.0}, "at_edge": [], "search": "3df93111f41e", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "kept", "method": "tv", "image": "moon", "blur": "average:3", "noise": "sigma=10", "values": {"mu": 100.0}, "at_edge": [], "search": "bdb53b7e83d1", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "kept", "method": "tv", "image": "moon", "blur": "average:3", "noise": "sigma=2", "values": {"mu": 1000.0}, "at_edge": [], "search": "d2e8f911a8eb", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "kept", "method": "tv", "image": "text", "blur": "average:3", "noise": "sigma=10", "values": {"mu": 100.0}, "at_edge": [], "search": "4e232c025348", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "kept", "method": "tv", "image": "text", "blur": "average:3", "noise": "sigma=2", "values": {"mu": 1000.0}, "at_edge": [], "search": "f3a04175c265", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
