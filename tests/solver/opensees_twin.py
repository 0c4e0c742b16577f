"""Random frames in OpenSeesPy, which builds each joint from rigid links and a zero-length element.

Without OpenSeesPy or its system libraries, importing this module skips the tests that import it.
"""

import itertools
import math

import numpy as np
import pytest

import trussfe
from tests.frames import in_local_axes, random_frame
from trussfe.model.parts import RIGID, LineLoad, MemberPointLoad, NodeLoad, Slip, Strain

ops = pytest.importorskip("openseespy.opensees", exc_type=(ImportError, RuntimeError))


class Twin:
    """A model's twin. Joints must have a spring, a law or a release in all three directions."""

    def __init__(self, model):
        self.model, self._tags = model, itertools.count(1)
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        self.nodes = {name: self.node(point) for name, point in model.nodes.items()}
        self.beams = {name: self.member(name, member) for name, member in model.members.items()}
        for name, support in model.supports.items():
            angle = math.radians(support.angle)
            ground = self.node(model.nodes[name])
            ops.fix(ground, 1, 1, 1)
            springs = [self.material("Elastic", k) for k in support.stiffness]
            self.springs(ground, self.nodes[name], springs, (math.cos(angle), math.sin(angle)))
        for load in model.loads:
            self.load(load)

    def node(self, point):
        ops.node(tag := next(self._tags), *point)
        return tag

    def material(self, kind, *values):
        ops.uniaxialMaterial(kind, tag := next(self._tags), *values)
        return tag

    def springs(self, first, second, materials, along):
        axes = (*along, 0, -along[1], along[0], 0)
        ops.element(
            "zeroLength", next(self._tags), first, second, "-mat", *materials, "-dir", 1, 2, 3, "-orient", *axes
        )

    def spring(self, joint, i, slip, end):
        if joint.tension_only and i == 0:
            below, above = (joint.stiffness[0] * (end == pulled) for pulled in ("start", "end"))
            return self.material("Elastic", above, 0.0, below)
        if law := joint.laws[i]:
            slips, forces = [0, *law.values[::2], 1e3], [0, *law.values[1::2], law.values[-1]]
            slips, forces = ([-v for v in values[:0:-1]] + values for values in (slips, forces))
            return self.material("ElasticMultiLinear", 0.0, "-strain", *slips, "-stress", *forces)
        if gap := joint.clearance[i]:
            far = joint.stiffness[i] * (1e3 - gap)
            return self.material(
                "ElasticMultiLinear", 0.0, "-strain", -1e3, -gap, gap, 1e3, "-stress", -far, 0.0, 0.0, far
            )
        return self.material("InitStrainMaterial", self.material("Elastic", joint.stiffness[i]), -slip)

    def member(self, name, member):
        model, tips, offsets = self.model, [], []
        along = np.diff(model.ends(name), axis=0)[0] / model.length(name)
        for end, node, joint, tip in zip(("start", "end"), member[:2], member.joints, model.ends(name), strict=True):
            outer, point = self.nodes[node], model.nodes[node]
            if joint.arm == "node" and any(joint.offset):
                outer, point = self.node(tip), tip
                ops.rigidLink("beam", self.nodes[node], outer)
            slips = [load.slip for load in model.loads if isinstance(load, Slip) and load[1:3] == (name, end)]
            tips.append(self.node(point))
            offsets += np.subtract(tip, point).tolist()
            self.springs(
                tips[-1], outer, [self.spring(joint, i, sum(s[i] for s in slips), end) for i in range(3)], along
            )
        ops.geomTransf("Linear", tag := next(self._tags), "-jntOffset", *offsets)
        section = model.sections[member.section]
        ops.element(
            "elasticBeamColumn",
            tag,
            *tips,
            section.A,
            model.material_of(name).E,
            section.I,
            tag,
            "-alpha",
            1.0,
            "-depth",
            2.0,
        )
        return tag

    def load(self, load):
        if isinstance(load, NodeLoad):
            ops.load(self.nodes[load.node], *load.force)
        elif isinstance(load, Strain):
            top, bottom = load.strain - load.curvature, load.strain + load.curvature
            ops.eleLoad("-ele", self.beams[load.member], "-type", "-beamTemp", top, bottom)
        elif isinstance(load, LineLoad | MemberPointLoad):
            size = load.q[0] if isinstance(load, LineLoad) else load.force
            across, along = (0.0, size) if load.direction == "axial" else (size, 0.0)
            how = ("-beamUniform", across, along)
            if isinstance(load, MemberPointLoad):
                how = ("-beamPoint", across, load.at / self.model.length(load.member), along)
            ops.eleLoad("-ele", self.beams[load.member], "-type", *how)

    def solve(self, steps):
        ops.constraints("Transformation")
        ops.numberer("Plain")
        ops.system("FullGeneral")
        ops.test("NormDispIncr", 1e-9, 200)
        ops.algorithm(*(("NewtonLineSearch", "-type", "Bisection", "-minEta", 1e-4) if steps > 1 else ("Newton",)))
        ops.integrator("LoadControl", 1 / steps)
        ops.analysis("Static")
        assert ops.analyze(steps) == 0
        forces = np.array([ops.eleResponse(tag, "localForce") for tag in self.beams.values()])
        return [ops.nodeDisp(tag) for tag in self.nodes.values()], forces.reshape(-1, 2, 3) * [(-1, 1, -1), (1, -1, 1)]


def shared_frame(seed, nonlinear=False):
    """A random frame with only what both programs can describe: finite springs, whole uniform loads, no couples."""
    data, rng = in_local_axes(random_frame(seed, shear=False)), np.random.default_rng(seed)
    model, loads = trussfe.Model.from_dict(data), []
    for member, end in itertools.product(data["members"], ("start_joint", "end_joint")):
        joint = member[end]
        joint["stiffness"] = {"axial": 2e5, "shear": 1e5, "rotation": 2e9} | joint["stiffness"]
        if nonlinear and joint["stiffness"]["axial"] and rng.random() < 0.5:
            del joint["stiffness"]["axial"]
            joint["law"] = {"axial": {"type": "multilinear", "points": [[0.02, 500], [0.3, 2500], [200, 5e5]]}}
        if nonlinear and member["name"] == data["members"][-1]["name"] and end == "end_joint":
            joint["clearance"] = {"shear": 0.2 if joint["stiffness"]["shear"] else 0}
    for load in data["loads"]:
        if "q" in load:
            loads.append({"member": load["member"], "direction": load["direction"], "q": load["q"][0]})
        elif "at" in load:
            loads.append(load | {"at": rng.uniform(0.1, 0.9) * model.length(load["member"]), "moment": 0})
        elif "fx" in load or ("slip" in load and not nonlinear):
            loads.append(load)
    for node, support in model.supports.items():
        springs = [size if k == RIGID else k for k, size in zip(support.stiffness, (1e6, 1e6, 1e12), strict=True)]
        data["supports"][node] = {"spring": dict(zip(("x", "y", "rz"), springs, strict=True)), "angle": support.angle}
    return trussfe.Model.from_dict(data | {"loads": loads})
