"""All that names a key follows its one declaration."""

import inspect
import subprocess
import sys
from dataclasses import fields

import pytest

import trussfe
from tools import generate
from trussfe.declarations import every_table
from trussfe.model import frame_keys, joint_keys
from trussfe.trusses.w_keys import WTrussKeys


def test_the_keywords_and_the_manual_are_up_to_date():
    stale = [path.name for path, text in generate.generated().items() if path.read_text("utf-8") != text]
    assert stale == [], "run python -m tools.generate"


def test_every_key_has_a_sentence_of_help_and_a_default_that_it_accepts():
    for table in every_table():
        for key in table.keys.KEYS.values():
            assert key.help.endswith("."), key.name
            assert (key.default is None) == (key.written is None), key.name


@pytest.mark.parametrize(
    ("method", "table", "own"),
    [
        ("add_section", frame_keys.SectionKeys, {"name"}),
        ("add_member", frame_keys.MemberKeys, set()),
        ("add_support", joint_keys.SupportKeys, {"node"}),
        ("add_point_load", frame_keys.PointLoadKeys, set()),
        ("add_node_load", frame_keys.NodeLoadKeys, set()),
        ("add_case", frame_keys.CaseKeys, {"name"}),
    ],
)
def test_a_models_methods_take_the_keys_of_their_tables(method, table, own):
    parameters = set(inspect.signature(getattr(trussfe.Model, method)).parameters) - {"self"}
    assert parameters - own == set(table.KEYS)


def test_a_w_truss_has_the_declared_parameters_and_defaults():
    assert {field.name: field.default for field in fields(trussfe.WTruss)} == {
        name: key.written for name, key in WTrussKeys.KEYS.items()
    }


SCRIPT = """\
import trussfe
from trussfe.design import check, size
from trussfe.reliability import simulate

truss = trussfe.Truss(type="fink", span="8 m", pitch=22.5, width=45, top_depth=145, bottom_depth=120, web_depth=95)
print(check(truss, service_class=1, k_mod={"medium": 0.8}).utilisation + 1, size(truss, stock=[95, "12 cm"]).passed)
simulate(truss.replace(overhang=[500, 0], roof={"snow": "1 kN/m2"}, slope=None), E={"cov": 0.1}, correlation=0.5)
trussfe.Truss(type="w", span=8e3, pich=22, width=45, top_depth=145, bottom_depth=120, web_depth=95)  # wrong
trussfe.Truss(type="w", pitch=22, width=45, top_depth=145, bottom_depth=120, web_depth=95)  # wrong
truss.replace(roof={"snwo": "1 kN/m2"})  # wrong
trussfe.design.check(truss, servce_class=1)  # wrong
check(truss, service_class="wet")  # wrong
size(truss, stok=[95])  # wrong
trussfe.reliability.simulate(truss, corelation=0.5)  # wrong
trussfe.Model().set_analysis(oder=2)  # wrong
trussfe.WTruss(spn=8000)  # wrong
"""


@pytest.mark.slow
def test_mypy_finds_each_mistake_in_a_users_script_and_no_other(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT, "utf-8")
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(script)]
    printed = subprocess.run(command, cwd=generate.ROOT, capture_output=True, text=True).stdout
    reported = {int(line.split("script.py:")[1].split(":")[0]) for line in printed.splitlines() if ": error:" in line}
    assert reported == {number for number, line in enumerate(SCRIPT.splitlines(), 1) if line.endswith("# wrong")}
