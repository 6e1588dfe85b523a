# Written by the `tune` target. `search` is a digest of the case, the fixed parameters, the search space and the
# budget: a row serves only while those are unchanged.
version: 1
tuned:
- {"study": "zhang2022", "method": "wiener", "image": null, "blur": "levin:2", "noise": "sigma=7.65", "values": {"strength": 1.0}, "at_edge": [], "search": "1baa43e8ee1e"}
- {"study": "zhang2022", "method": "wiener", "image": null, "blur": "levin:2", "noise": "sigma=2.55", "values": {"strength": 1.0}, "at_edge": [], "search": "2f8dd620b9f5"}
- {"study": "zhang2022", "method": "wiener", "image": null, "blur": "levin:4", "noise": "sigma=7.65", "values": {"strength": 1.0}, "at_edge": [], "search": "3644948c0471"}
- {"study": "zhang2022", "method": "wiener", "image": null, "blur": "levin:4", "noise": "sigma=2.55", "values": {"strength": 1.0}, "at_edge": [], "search": "7b7fcb032359"}
- {"study": "zhang2022", "method": "richardson-lucy", "image": null, "blur": "levin:4", "noise": "sigma=7.65", "values": {"strength": 0.841}, "at_edge": [], "search": "0dbcd29dee6f"}
- {"study": "zhang2022", "method": "richardson-lucy", "image": null, "blur": "levin:2", "noise": "sigma=2.55", "values": {"strength": 1.0}, "at_edge": [], "search": "3d815a5aa413"}
- {"study": "zhang2022", "method": "richardson-lucy", "image": null, "blur": "levin:2", "noise": "sigma=7.65", "values": {"strength": 1.0}, "at_edge": [], "search": "93057d5c7ff4"}
- {"study": "zhang2022", "method": "richardson-lucy", "image": null, "blur": "levin:4", "noise": "sigma=2.55", "values": {"strength": 0.707}, "at_edge": [], "search": "e92e50923676"}
- {"study": "zhang2022", "method": "ftvd", "image": null, "blur": "levin:4", "noise": "sigma=2.55", "values": {"strength": 1.41}, "at_edge": [], "search": "2bfe16324e7c"}
- {"study": "zhang2022", "method": "ftvd", "image": null, "blur": "levin:2", "noise": "sigma=7.65", "values": {"strength": 1.19}, "at_edge": [], "search": "6377ee77daa4"}
- {"study": "zhang2022", "method": "ftvd", "image": null, "blur": "levin:2", "noise": "sigma=2.55", "values": {"strength": 1.41}, "at_edge": [], "search": "aded80d24cd2"}
- {"study": "zhang2022", "method": "ftvd", "image": null, "blur": "levin:4", "noise": "sigma=7.65", "values": {"strength": 1.19}, "at_edge": [], "search": "f31e6ee634b9"}
- {"study": "zhang2022", "method": "hybrid-tv", "image": null, "blur": "levin:4", "noise": "sigma=2.55", "values": {"strength": 1.19}, "at_edge": [], "search": "38625340f326"}
- {"study": "zhang2022", "method": "hybrid-tv", "image": null, "blur": "levin:4", "noise": "sigma=7.65", "values": {"strength": 1.0}, "at_edge": [], "search": "871460509649"}
- {"study": "zhang2022", "method": "hybrid-tv", "image": null, "blur": "levin:2", "noise": "sigma=2.55", "values": {"strength": 1.19}, "at_edge": [], "search": "90c3b1da3e8d"}
- {"study": "zhang2022", "method": "hybrid-tv", "image": null, "blur": "levin:2", "noise": "sigma=7.65", "values": {"strength": 1.0}, "at_edge": [], "search": "cd05aaa856d0"}
- {"study": "zhang2022", "method": "firm-frame-tv", "image": null, "blur": "levin:2", "noise": "sigma=2.55", "values": {"strength": 1.41}, "at_edge": [], "search": "5db6eee38b47"}
- {"study": "zhang2022", "method": "firm-frame-tv", "image": null, "blur": "levin:4", "noise": "sigma=7.65", "values": {"strength": 1.0}, "at_edge": [], "search": "a73c09ee3ba6"}
- {"study": "zhang2022", "method": "firm-frame-tv", "image": null, "blur": "levin:2", "noise": "sigma=7.65", "values": {"strength": 1.19}, "at_edge": [], "search": "d2e12f63f3b2"}
- {"study": "zhang2022", "method": "firm-frame-tv", "image": null, "blur": "levin:4", "noise": "sigma=2.55", "values": {"strength": 1.41}, "at_edge": [], "search": "dba8f88ffabc"}
- {"study": "zhang2022", "method": "adm2", "image": null, "blur": "levin:2", "noise": "sigma=2.55", "values": {"strength": 1.41}, "at_edge": [], "search": "607a69d9d256"}
- {"study": "zhang2022", "method": "adm2", "image": null, "blur": "levin:4", "noise": "sigma=2.55", "values": {"strength": 1.19}, "at_edge": [], "search": "768af4019f58"}
- {"study": "zhang2022", "method": "adm2", "image": null, "blur": "levin:4", "noise": "sigma=7.65", "values": {"strength": 1.19}, "at_edge": [], "search": "9b837f421fe0"}
- {"study": "zhang2022", "method": "adm2", "image": null, "blur": "levin:2", "noise": "sigma=7.65", "values": {"strength": 1.19}, "at_edge": [], "search": "ac30626cd77f"}
- {"study": "zhang2022", "method": "adm3", "image": null, "blur": "levin:2", "noise": "sigma=2.55", "values": {"strength": 1.19}, "at_edge": [], "search": "36ba8bd70fe1"}
- {"study": "zhang2022", "method": "adm3", "image": null, "blur": "levin:4", "noise": "sigma=2.55", "values": {"strength": 1.19}, "at_edge": [], "search": "655f8c6ad46e"}
- {"study": "zhang2022", "method": "adm3", "image": null, "blur": "levin:4", "noise": "sigma=7.65", "values": {"strength": 1.19}, "at_edge": [], "search": "a8cbc7577218"}
- {"study": "zhang2022", "method": "adm3", "image": null, "blur": "levin:2", "noise": "sigma=7.65", "values": {"strength": 1.19}, "at_edge": [], "search": "c08eca42bc1a"}
- {"study": "zhang2022", "method": "sp-admm", "image": null, "blur": "levin:2", "noise": "sigma=7.65", "values": {"strength": 1.0}, "at_edge": [], "search": "17d7621b4717"}
- {"study": "zhang2022", "method": "sp-admm", "image": null, "blur": "levin:4", "noise": "sigma=2.55", "values": {"strength": 1.0}, "at_edge": [], "search": "7a9c4739e972"}
- {"study": "zhang2022", "method": "sp-admm", "image": null, "blur": "levin:4", "noise": "sigma=7.65", "values": {"strength": 1.0}, "at_edge": [], "search": "aa0ac4cedbf0"}
- {"study": "zhang2022", "method": "sp-admm", "image": null, "blur": "levin:2", "noise": "sigma=2.55", "values": {"strength": 1.0}, "at_edge": [], "search": "e8c79a3e3cbe"}
- {"study": "zhang2022", "method": "htv", "image": null, "blur": "levin:2", "noise": "sigma=2.55", "values": {"strength": 0.707}, "at_edge": [], "search": "01c2696b4486"}
- {"study": "zhang2022", "method": "htv", "image": null, "blur": "levin:4", "noise": "sigma=7.65", "values": {"strength": 1.0}, "at_edge": [], "search": "07bd8f2e733c"}
- {"study": "zhang2022", "method": "htv", "image": null, "blur": "levin:4", "noise": "sigma=2.55", "values": {"strength": 0.841}, "at_edge": [], "search": "3e970034f542"}
- {"study": "zhang2022", "method": "htv", "image": null, "blur": "levin:2", "noise": "sigma=7.65", "values": {"strength": 1.0}, "at_edge": [], "search": "c881a35818db"}
