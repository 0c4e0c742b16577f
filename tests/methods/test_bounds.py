"""The simplified method's bounds against the whole frame, solved singly with the loads on its members."""

import pickle
import warnings

import numpy as np
import pytest

import trussfe
from trussfe import WTruss
from trussfe.methods import PartialLoad, PointLoad, calibrate_table, compare, simplified
from trussfe.methods.calibration.w_calibration import default_trusses
from trussfe.methods.coefficients.w_truss import COEFFICIENTS
from trussfe.methods.riberholt1984 import margin_fit, margins

WAYS = ("interpolated", "printed", "calibrated")


def random_truss(rng, insets=(0, 199.9), slips="ABC"):
    """One of the default family, with most of its values at an end of their range."""

    def pick(low, high):
        return float(low + (high - low) * np.clip(rng.uniform(-1.5, 2.5), 0, 1))

    span, inset = pick(8000, 12000), pick(*insets)
    x1 = (span / 2 - inset) / 3
    return WTruss(
        span=span,
        support_eccentricity=inset,
        top_depth=span / pick(53, 69),
        bottom_depth=span / pick(64, 80),
        overhang=pick(300, 600),
        e_chord=pick(7500, 9500),
        q_top=pick(1.31, 1.61),
        q_top_right=pick(1.31, 1.61) if rng.random() < 0.3 else None,
        q_bottom=pick(0.3, 0.5),
        slope=float(rng.choice([0.25, 1 / 3, 0.5, 1, *1 / rng.uniform(1, 4, 4)])),
        slip=str(rng.choice(list(slips))),
        connection_eccentricity=pick(0, 1),
        q_attic=float(rng.choice([0, 0, 1.05, 4])),
        attic_left=pick(100, x1 - 1),
        attic_right=pick(100, x1 - 1),
    )


def random_loads(rng, truss):
    """Some are upward, and some so heavy that the table's own reserve hides nothing."""
    loads = []
    for _ in range(rng.choice([0, 1, 1, 3])):
        chord, size = str(rng.choice(["top", "bottom"])), float(rng.choice([1, 1, -1, 5, 100, -100]))
        start, stop = sorted(rng.uniform(truss.support_eccentricity, truss.span - truss.support_eccentricity, 2))
        at = rng.choice([start, stop])
        loads.append(PointLoad(chord, 1000 * size, at) if rng.random() < 0.6 else PartialLoad(chord, size, start, stop))
    return loads


def solved(truss, loads):
    model = truss.model()
    for name, member in model.members.items():
        (x0, _), (x1, _) = model.ends(name)
        scale = model.length(name) / (x1 - x0)
        for load in (load for load in loads if load.chord == member.role):
            if isinstance(load, PointLoad):
                if x0 <= load.at < x1:
                    model.add_point_load(name, (load.at - x0) * scale, -load.force)
            elif (start := max(load.start, x0)) < (stop := min(load.stop, x1)):
                start, stop = (start - x0) * scale, min((stop - x0) * scale, model.length(name))
                model.add_line_load(name, -load.q, start=start, stop=stop, projected=load.chord == "top")
    return model.solve()["load"].members


def frame_moments(truss, members, side):
    """The twelve moments of one half, from its support inwards."""
    inset = truss.support_eccentricity * np.hypot(1, truss.slope)
    bays = [[f"top_1_{side}"], [f"top_2_{side}"], [f"bottom_3_{side}"], ["bottom_4_left", "bottom_4_right"]]
    moments = []
    for bay, names in enumerate(bays):
        first, last = members[names[0]], members[names[-1]]
        start = inset if (bay, side) == (0, "left") else 0.0
        stop = last.length - (inset if (bay, side) == (0, "right") else 0.0)
        ends = [first.at(start).M, last.at(stop).M]
        peak = max(members[name].max("M").value for name in names)
        if bay == 0:
            peak = first.at(np.linspace(start, stop, 4001)).M.max()
        moments += [ends[side == "right"], peak, ends[side == "left"]]
    return dict(zip(COEFFICIENTS, moments, strict=True))


def trials(seed, count, ways, **family):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        truss = random_truss(rng, **family)
        loads = random_loads(rng, truss)
        members = solved(truss, loads)
        for side in ("left", "right"):
            frame = frame_moments(truss, members, side)
            for way in ways:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", ".*F_par is reversed")
                    yield frame, simplified(truss, loads=loads, eccentricity=way, side=side)


@pytest.mark.slow
def test_section_4_1_holds_the_frame():
    for frame, hand in trials(1, 150, WAYS):
        assert hand.section == "4.1"
        for place, (lower, upper) in hand.bounds.items():
            assert lower <= frame[place] <= upper, (place, hand)
            assert hand.moments[place] == max(upper, lower, key=abs)
            assert hand.outside or hand.shortfall[place] == 0


def test_the_table_holds_between_its_slopes():
    corners = default_trusses(0, np.random.default_rng(0), support_eccentricity=(0, 199.9))
    corners = corners.replace(slope=0.81, connection_eccentricity=1)
    truss = corners[int(np.argmin(trussfe.moment_coefficients(corners)["bay2_left"]))]
    found = compare(truss)
    assert found.shortfall == {}
    assert "lies within the bounds" in found.notes[0]


def test_section_4_2_says_how_far_it_falls_short():
    short = 0
    for frame, hand in trials(2, 80, WAYS[:1], insets=(376, 1000), slips=margins.SLIPS):
        assert (hand.section, len(hand.notes)) == ("4.2", 2)
        for place, (lower, upper) in hand.bounds.items():
            assert lower <= frame[place] <= upper
            assert abs(frame[place]) <= abs(hand.moments[place]) + hand.shortfall[place]
            short += abs(frame[place]) > abs(hand.moments[place])
    assert short
    assert "may fall short by more" in simplified(WTruss(support_eccentricity=1200)).notes[-1]


def test_the_attic_load_hogs_the_k_joint(cli):
    found = cli("compare", "--q-attic", "1.05", "--slip", "B", "--json").json
    lower, upper = found["bounds"]["bay4_left"]
    assert found["moments"]["frame"]["bay4_left"] == pytest.approx(-0.253e6, abs=500)
    assert found["moments"]["riberholt"]["bay4_left"] == lower < -0.2535e6 < upper
    assert found["shortfall"] == {}
    assert any("0.8" in note and "kNm at bay4_left" in note for note in found["notes"])


@pytest.mark.parametrize("truss", [WTruss(support_eccentricity=600), WTruss(span=5000, top_depth=220, slip="C")])
def test_a_comparison_states_each_shortfall(truss):
    found = compare(truss)
    frame, notes = found.moments["frame"], " ".join(found.notes)
    short = {place: abs(frame[place]) - abs(moment) for place, moment in found.moments["riberholt"].items()}
    assert max(short.values()) > 0
    for place in (place for place in short if short[place] > 0):
        assert found.shortfall[place] == pytest.approx(short[place])
        assert f"{short[place] / 1e6:.3g} kNm at {place}" in notes
    assert "safe side" not in notes
    assert "lies within" not in notes


def test_another_family_is_told_that_the_margins_are_not_its_own():
    table = calibrate_table({"span": (5000, 6000)}, slopes=["1:4", "1:2"], slips="A", samples=20)
    truss = WTruss(span=5500)
    assert not any(simplified(truss, table).shortfall.values())
    with pytest.warns(trussfe.TrussWarning, match="measured on the default table's family"):
        simplified(truss, table, loads=[PointLoad("bottom", 900, 2750)])


def test_the_right_half_is_held_to_the_family_by_its_own_load():
    with pytest.warns(trussfe.TrussWarning, match="q_top is 0.5"):
        simplified(WTruss(q_top_right=0.5), side="right")


def test_the_result_is_still_a_tuple_of_five():
    found = simplified(WTruss(q_attic=1.05))
    section, _, moments, outside, truss = found
    assert (section, moments, outside, truss) == ("4.1", found[2], (), found[-1])
    assert type(found)(*found) == found
    for copy in (pickle.loads(pickle.dumps(found)), found._replace(outside=("a",))):
        assert (copy.bounds, copy.notes) == (found.bounds, found.notes)


@pytest.mark.slow
def test_the_margins_are_reproduced():
    for name, values in margin_fit.measure().items():
        assert margins.measured()[name] == pytest.approx(values, abs=1.5e-6)
