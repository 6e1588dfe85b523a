# Written by the `tune` target. `search` is a digest of the case, the fixed parameters, the search space and the
# budget: a row serves only while those, and your own files under `code`, are unchanged.
version: 1
tuned:
- {"study": "half-missing", "method": "idbp", "image": null, "blur": "missing:0.5", "noise": "none", "values": {"first": 0.0423, "last": 0.0065}, "at_edge": [], "search": "0597f7e9aeec", "code": {"restore:methods/idbp.py": "c783cd99c7a3"}}
- {"study": "half-missing", "method": "idbp-momentum", "image": null, "blur": "missing:0.5", "noise": "none", "values": {"first": 0.0291, "last": 0.0065}, "at_edge": [], "search": "a2411fcdf089", "code": {"restore:methods/idbp.py": "c783cd99c7a3"}}
