"""The frequencies of random frames, against OpenSeesPy with each member cut into many elements."""

import itertools
import math

import numpy as np
import pytest

import trussfe
from tests.solver.opensees_twin import Twin, ops, shared_frame

G = 9806.65
DENSITY = 450
PARTS = 48


def laden_frame(seed):
    """With masses in t: one at a node, one at a third of a member, and one spread over half of another."""
    data = shared_frame(seed).to_dict()
    data["materials"]["pine"]["density"] = DENSITY
    model = trussfe.Model.from_dict(data | {"loads": [], "analysis": {"shear_deformation": seed % 2 == 1}})
    model.add_case("dead", "permanent")
    model.add_node_load("n2", fy=-0.02 * G, case="dead")
    model.add_point_load("m0", model.length("m0") / 3, -0.03 * G, case="dead")
    model.add_line_load("m1", -2e-5 * G, start=model.length("m1") / 2, case="dead")
    return model


class MovingTwin(Twin):
    """Its masses are lumped at `parts` + 1 nodes along each member. Stiff, massless beams stand for the arms."""

    def __init__(self, model, parts):
        self.parts = parts
        super().__init__(model)
        ops.mass(self.nodes["n2"], 0.02, 0.02, 0)

    def load(self, load):
        pass

    def beam(self, first, last, E, A, I, shear_modulus=None, shear_area=None):
        ops.geomTransf("Linear", tag := next(self._tags))
        if shear_modulus:
            ops.element("ElasticTimoshenkoBeam", tag, first, last, E, shear_modulus, A, I, shear_area, tag)
        else:
            ops.element("elasticBeamColumn", tag, first, last, A, E, I, tag)

    def member(self, name, member):
        model = self.model
        section, material = model.sections[member.section], model.material_of(name)
        tips = model.ends(name)
        along = np.diff(tips, axis=0)[0] / model.length(name)
        chain = [self.node(point) for point in np.linspace(*tips, self.parts + 1)]
        shear = (material.G, section.shear_area) if model.analysis.shear_deformation else ()
        per_length = np.full(self.parts, 1e-12 * DENSITY * section.A)
        per_length[self.parts // 2 :] += 2e-5 * (name == "m1")
        masses = np.convolve(per_length * model.length(name) / self.parts, [0.5, 0.5])
        masses[self.parts // 3] += 0.03 * (name == "m0")
        for node, mass in zip(chain, masses, strict=True):
            ops.mass(node, mass, mass, 0)
        for first, last in itertools.pairwise(chain):
            self.beam(first, last, material.E, section.A, section.I, *shear)
        for node, joint, tip, inner in zip(member[:2], member.joints, tips, (chain[0], chain[-1]), strict=True):
            sides = {"member": inner, "node": self.nodes[node]}
            if any(joint.offset):
                far = self.node(tip if joint.arm == "node" else model.nodes[node])
                self.beam(sides[joint.arm], far, 1e8, 1e4, 1e8)
                sides[joint.arm] = far
            self.springs(sides["member"], sides["node"], [self.material("Elastic", k) for k in joint.stiffness], along)

    def frequencies(self, count):
        ops.constraints("Plain")
        ops.numberer("RCM")
        return np.sqrt(ops.eigen(count)) / (2 * math.pi)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
def test_springs_releases_arms_shear_and_masses(seed):
    model = laden_frame(seed)
    coarse, fine = (MovingTwin(model, parts).frequencies(6) for parts in (PARTS // 2, PARTS))
    extrapolated = fine + (fine - coarse) / 3  # The error of lumping falls with the square of the parts.
    found = trussfe.modes(model, 6).frequencies
    assert found == pytest.approx(fine, rel=1e-3)
    assert found == pytest.approx(extrapolated, rel=1e-4)
