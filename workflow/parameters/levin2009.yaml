# Written by the `tune` target. `search` is a digest of the case, the fixed parameters, the search space and the
# budget: a row serves only while those are unchanged.
version: 1
tuned:
- {"study": "levin2009", "method": "wiener", "image": null, "blur": "own", "noise": "none", "values": {"strength": 1.0}, "at_edge": [], "search": "ee2e564f64ac"}
- {"study": "levin2009", "method": "richardson-lucy", "image": null, "blur": "own", "noise": "none", "values": {"strength": 0.25}, "at_edge": [], "search": "e608a38917af"}
- {"study": "levin2009", "method": "ftvd", "image": null, "blur": "own", "noise": "none", "values": {"strength": 0.707}, "at_edge": [], "search": "07a0180c555e"}
- {"study": "levin2009", "method": "hybrid-tv", "image": null, "blur": "own", "noise": "none", "values": {"strength": 0.841}, "at_edge": [], "search": "c779bc8f1c49"}
- {"study": "levin2009", "method": "firm-frame-tv", "image": null, "blur": "own", "noise": "none", "values": {"strength": 0.707}, "at_edge": [], "search": "76f4d3ff3f13"}
- {"study": "levin2009", "method": "adm2", "image": null, "blur": "own", "noise": "none", "values": {"strength": 0.707}, "at_edge": [], "search": "db5121b8d74a"}
- {"study": "levin2009", "method": "adm3", "image": null, "blur": "own", "noise": "none", "values": {"strength": 0.707}, "at_edge": [], "search": "a6250ac29f62"}
- {"study": "levin2009", "method": "sp-admm", "image": null, "blur": "own", "noise": "none", "values": {"strength": 0.841}, "at_edge": [], "search": "3033d51e6b81"}
- {"study": "levin2009", "method": "htv", "image": null, "blur": "own", "noise": "none", "values": {"strength": 0.42}, "at_edge": [], "search": "2d0a9d80ac01"}
- {"study": "levin2009", "method": "auto-tuned", "image": null, "blur": "own", "noise": "none", "values": {"sigma": 0.0051}, "at_edge": [], "search": "27249f19b5a3"}
- {"study": "levin2009", "method": "best-tuned", "image": null, "blur": "own", "noise": "none", "values": {"sigma": 0.00615}, "at_edge": [], "search": "ef0bd0ec82d2"}
