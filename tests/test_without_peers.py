"""The README's test command installs none of the programs that some tests compare with."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parent.parent
WITHOUT_SYSTEM_LIBRARIES = {"openseespy": "RuntimeError", "gmsh": "OSError", "vtkmodules": "ImportError"}
NEEDING_THEM = [
    "tests/solver/test_against_opensees.py",
    "tests/solver/test_vibration_in_opensees.py",
    "tests/io/test_exchange.py",
    "tests/io/test_meshes.py",
]


@pytest.mark.parametrize("installed", [False, True])
def test_tests_are_skipped_where_a_peer_is_missing_or_cannot_load(installed, tmp_path):
    for peer, error in WITHOUT_SYSTEM_LIBRARIES.items():
        (tmp_path / f"{peer}.py").write_text(f"raise {error if installed else 'ModuleNotFoundError'}('{peer} fails')")
    chosen = "opensees or vtk_reads or test_gmsh"
    command = [sys.executable, "-m", "pytest", "-q", "-rs", "-p", "no:cacheprovider", "-k", chosen, *NEEDING_THEM]
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "PYTEST_ADDOPTS": ""}
    run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
    for peer in WITHOUT_SYSTEM_LIBRARIES:
        assert f"{peer} fails" in run.stdout
