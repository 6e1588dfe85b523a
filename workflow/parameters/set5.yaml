# Written by the `tune` target. `search` is a digest of the case, the fixed parameters, the search space and the
# budget: a row serves only while those, and your own files under `code`, are unchanged.
version: 1
tuned:
- {"study": "set5", "method": "ftvd", "image": null, "blur": "bicubic:2", "noise": "none", "values": {"mu": 5620.0}, "at_edge": [], "search": "2a6c0b0d72cb", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "set5", "method": "ftvd", "image": null, "blur": "bicubic:3", "noise": "none", "values": {"mu": 4530.0}, "at_edge": [], "search": "1c66759015ae", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "set5", "method": "ftvd", "image": null, "blur": "bicubic:4", "noise": "none", "values": {"mu": 7370.0}, "at_edge": [], "search": "ff808f55f2ef", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "set5", "method": "ftvd", "image": null, "blur": "gaussian:7,1.6 down:3", "noise": "none", "values": {"mu": 18400.0}, "at_edge": [], "search": "33712ce47c8a", "code": {"restore:methods/ftvd.py": "928964bd9f4f"}}
- {"study": "set5", "method": "idbp", "image": null, "blur": "bicubic:2", "noise": "none", "values": {"first": 0.2, "last": 0.00752}, "at_edge": [], "search": "99bf53096e7f", "code": {"restore:methods/idbp.py": "c783cd99c7a3"}}
- {"study": "set5", "method": "idbp", "image": null, "blur": "bicubic:3", "noise": "none", "values": {"first": 0.4, "last": 0.0194}, "at_edge": [], "search": "f8110daefbf5", "code": {"restore:methods/idbp.py": "c783cd99c7a3"}}
- {"study": "set5", "method": "idbp", "image": null, "blur": "bicubic:4", "noise": "none", "values": {"first": 0.476, "last": 0.0194}, "at_edge": [], "search": "d73867afcda9", "code": {"restore:methods/idbp.py": "c783cd99c7a3"}}
- {"study": "set5", "method": "idbp", "image": null, "blur": "gaussian:7,1.6 down:3", "noise": "none", "values": {"first": 0.476, "last": 0.0194}, "at_edge": [], "search": "9a4d800f4ff3", "code": {"restore:methods/idbp.py": "c783cd99c7a3"}}
- {"study": "set5", "method": "idbp-momentum", "image": null, "blur": "bicubic:2", "noise": "none", "values": {"first": 0.4, "last": 0.00752}, "at_edge": [], "search": "39822a2588f1", "code": {"restore:methods/idbp.py": "c783cd99c7a3"}}
- {"study": "set5", "method": "idbp-momentum", "image": null, "blur": "bicubic:3", "noise": "none", "values": {"first": 0.566, "last": 0.00752}, "at_edge": [], "search": "bc86a045c6f3", "code": {"restore:methods/idbp.py": "c783cd99c7a3"}}
- {"study": "set5", "method": "idbp-momentum", "image": null, "blur": "bicubic:4", "noise": "none", "values": {"first": 0.2, "last": 0.0194}, "at_edge": [], "search": "df20d84fbf82", "code": {"restore:methods/idbp.py": "c783cd99c7a3"}}
- {"study": "set5", "method": "idbp-momentum", "image": null, "blur": "gaussian:7,1.6 down:3", "noise": "none", "values": {"first": 0.8, "last": 0.0121}, "at_edge": ["first"], "search": "1ad0ca66e8a8", "code": {"restore:methods/idbp.py": "c783cd99c7a3"}}
- {"study": "set5", "method": "pnp", "image": null, "blur": "bicubic:2", "noise": "none", "values": {"last": 0.003}, "at_edge": [], "search": "8a9ba8b2bb33", "code": {"restore:methods/pnp.py": "458af7c68908"}}
- {"study": "set5", "method": "pnp", "image": null, "blur": "bicubic:3", "noise": "none", "values": {"last": 0.003}, "at_edge": [], "search": "121fe94c27f8", "code": {"restore:methods/pnp.py": "458af7c68908"}}
- {"study": "set5", "method": "pnp", "image": null, "blur": "bicubic:4", "noise": "none", "values": {"last": 0.0015}, "at_edge": ["last"], "search": "2358270aa4cb", "code": {"restore:methods/pnp.py": "458af7c68908"}}
- {"study": "set5", "method": "pnp", "image": null, "blur": "gaussian:7,1.6 down:3", "noise": "none", "values": {"last": 0.003}, "at_edge": [], "search": "e6180c8c6607", "code": {"restore:methods/pnp.py": "458af7c68908"}}
