# Written by the `tune` target. `search` is a digest of the case, the fixed parameters, the search space and the
# budget: a row serves only while those are unchanged. `code` has a digest of each of the method's files.
version: 1
tuned:
- {"study": "set12", "method": "ftvd", "image": null, "blur": "none", "noise": "sigma=15", "values": {"strength": 2.59}, "at_edge": [], "search": "1494aaec9425", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "set12", "method": "ftvd", "image": null, "blur": "none", "noise": "sigma=25", "values": {"strength": 2.28}, "at_edge": [], "search": "e63525a7f363", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "set12", "method": "ftvd", "image": null, "blur": "none", "noise": "sigma=50", "values": {"strength": 2.0}, "at_edge": [], "search": "1b9db8358d48", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
