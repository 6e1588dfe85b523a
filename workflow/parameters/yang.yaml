# Written by the `tune` target. `search` is a digest of the case, the fixed parameters and the search space:
# a row serves only while those are unchanged.
version: 1
tuned:
- {"study": "yang", "method": "ftvd", "image": "barbara", "blur": "gaussian:7,4", "noise": "sigma=0.001", "values": {"mu": 7500000.0}, "at_edge": [], "search": "ee42418936b7"}
- {"study": "yang", "method": "ftvd", "image": "barbara", "blur": "motion:40,10", "noise": "sigma=0.001", "values": {"mu": 7500000.0}, "at_edge": [], "search": "52afe48d93bc"}
- {"study": "yang", "method": "fast-tv", "image": "barbara", "blur": "gaussian:7,4", "noise": "sigma=0.001", "values": {"mu": 5.62e-07}, "at_edge": [], "search": "33623e99f9fb"}
- {"study": "yang", "method": "fast-tv", "image": "barbara", "blur": "motion:40,10", "noise": "sigma=0.001", "values": {"mu": 3e-07}, "at_edge": [], "search": "8f00fe78913f"}
- {"study": "yang", "method": "proposed", "image": "barbara", "blur": "gaussian:7,4", "noise": "sigma=0.001", "values": {"mu": 14300000.0}, "at_edge": [], "search": "5ca6975d6761"}
- {"study": "yang", "method": "proposed", "image": "barbara", "blur": "motion:40,10", "noise": "sigma=0.001", "values": {"mu": 14300000.0}, "at_edge": [], "search": "077978d071a5"}
- {"study": "yang", "method": "ftvd", "image": "elaine", "blur": "gaussian:7,4", "noise": "sigma=0.001", "values": {"mu": 8350000.0}, "at_edge": [], "search": "024f18141ae8"}
- {"study": "yang", "method": "ftvd", "image": "elaine", "blur": "motion:40,10", "noise": "sigma=0.001", "values": {"mu": 11500000.0}, "at_edge": [], "search": "395dc5a1d624"}
- {"study": "yang", "method": "fast-tv", "image": "elaine", "blur": "gaussian:7,4", "noise": "sigma=0.001", "values": {"mu": 7.23e-07}, "at_edge": [], "search": "d737b13034db"}
- {"study": "yang", "method": "fast-tv", "image": "elaine", "blur": "motion:40,10", "noise": "sigma=0.001", "values": {"mu": 2.64e-07}, "at_edge": [], "search": "1301b61f4457"}
- {"study": "yang", "method": "proposed", "image": "elaine", "blur": "gaussian:7,4", "noise": "sigma=0.001", "values": {"mu": 22100000.0}, "at_edge": [], "search": "d889500642b4"}
- {"study": "yang", "method": "proposed", "image": "elaine", "blur": "motion:40,10", "noise": "sigma=0.001", "values": {"mu": 19800000.0}, "at_edge": [], "search": "ae35ecd5f7e3"}
- {"study": "yang", "method": "ftvd", "image": "house", "blur": "gaussian:7,4", "noise": "sigma=0.1", "values": {"mu": 698.0}, "at_edge": [], "search": "77ce14197f37"}
- {"study": "yang", "method": "ftvd", "image": "house", "blur": "motion:40,10", "noise": "sigma=0.1", "values": {"mu": 698.0}, "at_edge": [], "search": "fc5ad673ff72"}
- {"study": "yang", "method": "fast-tv", "image": "house", "blur": "gaussian:7,4", "noise": "sigma=0.1", "values": {"mu": 0.0104}, "at_edge": [], "search": "1b769e4cf2f8"}
- {"study": "yang", "method": "fast-tv", "image": "house", "blur": "motion:40,10", "noise": "sigma=0.1", "values": {"mu": 0.0104}, "at_edge": [], "search": "7595e2b13b43"}
- {"study": "yang", "method": "proposed", "image": "house", "blur": "gaussian:7,4", "noise": "sigma=0.1", "values": {"mu": 1070.0}, "at_edge": [], "search": "6b743d4c510a"}
- {"study": "yang", "method": "proposed", "image": "house", "blur": "motion:40,10", "noise": "sigma=0.1", "values": {"mu": 965.0}, "at_edge": [], "search": "675a36469438"}
- {"study": "yang", "method": "ftvd", "image": "hedgebw", "blur": "gaussian:7,4", "noise": "sigma=0.1", "values": {"mu": 5420.0}, "at_edge": [], "search": "d596fb91b089"}
- {"study": "yang", "method": "ftvd", "image": "hedgebw", "blur": "motion:40,10", "noise": "sigma=0.1", "values": {"mu": 4370.0}, "at_edge": [], "search": "5f90f30b9134"}
- {"study": "yang", "method": "fast-tv", "image": "hedgebw", "blur": "gaussian:7,4", "noise": "sigma=0.1", "values": {"mu": 0.00157}, "at_edge": [], "search": "a9a9d43abc12"}
- {"study": "yang", "method": "fast-tv", "image": "hedgebw", "blur": "motion:40,10", "noise": "sigma=0.1", "values": {"mu": 0.00178}, "at_edge": [], "search": "b52c2fac7b10"}
- {"study": "yang", "method": "proposed", "image": "hedgebw", "blur": "gaussian:7,4", "noise": "sigma=0.1", "values": {"mu": 12900.0}, "at_edge": [], "search": "cda3ff938a1f"}
- {"study": "yang", "method": "proposed", "image": "hedgebw", "blur": "motion:40,10", "noise": "sigma=0.1", "values": {"mu": 9310.0}, "at_edge": [], "search": "e9889615e0ac"}
