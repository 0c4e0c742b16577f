"""MiTek's M20H at second hand, as the manual gives it, and a truss that has it."""

import trussfe

M20H = {"thickness": 1.0, "fa00": 2.97, "fa9090": 1.37, "k1": -0.0079, "k2": 0.0157, "alpha0": 60, "rho_k": 350}
M20H |= {"ft0": 171, "fc0": 88, "fv0": 83, "ft90": 158, "fc90": 99, "fv90": 43, "gamma0": -11, "kv": 1.5}
M20H |= {"sizes": [[76, 127], [102, 102], [102, 152], [102, 254], [127, 203], [127, 356], [152, 203]]}
ROOF = {"dead": "0.6 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1.5 kN/m2"}


def fink(plates=None, **keys):
    plain = {
        "type": "fink",
        "span": 8000,
        "pitch": 22.5,
        "spacing": 600,
        "overhang": 500,
        "timber": "C24",
        "roof": ROOF,
    }
    plain |= {"width": 45, "top_depth": 145, "bottom_depth": 120, "web_depth": 95}
    return trussfe.Truss(**plain | keys, plates=M20H | (plates or {}))
