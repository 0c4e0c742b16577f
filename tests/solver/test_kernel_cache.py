"""A kernel cache that is stale, damaged or unwritable is a miss. Tiny kernels are added to a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import trussfe

pytestmark = pytest.mark.slow

FORMULA = """
from trussfe.solver.linear import load_arrays
from trussfe.compiler.kernels import formula

@formula
def scaled(x):
    return x * load_arrays.TO_END
"""
KERNELS = """
from trussfe.solver.linear.load_arrays import LINE
from trussfe.compiler.kernels import kernel
from trussfe.solver.tiny_formula import scaled
""" + "".join(f"\n@kernel\ndef k{i}(x):\n    return scaled(x) + LINE + {i}\n" for i in range(7))
RUN = """
from trussfe.compiler import kernel_cache
from trussfe.solver import tiny
{before}
kernels = [getattr(tiny, f"k{{i}}") for i in range({count})]
print(*(kernel({argument}) - i for i, kernel in enumerate(kernels)))
print(sum(len(kernel.compiled().stats.cache_hits) for kernel in kernels))
"""
LOADERS = {"quick": "", "plain": "kernel_cache.QUICK_VERSIONS.clear()"}


class Copy:
    def __init__(self, root):
        self.root, self.cache = root, root / "cache"
        shutil.copytree(Path(trussfe.__file__).parent, root / "trussfe", ignore=shutil.ignore_patterns("__pycache__"))
        (root / "trussfe/solver/tiny_formula.py").write_text(FORMULA)
        (root / "trussfe/solver/tiny.py").write_text(KERNELS)

    def start(self, before="", count=1, argument=10):
        env = os.environ | {"NUMBA_CACHE_DIR": str(self.cache), "PYTHONPATH": str(self.root)}
        env |= dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"), str(self.root / "home"))
        command = [sys.executable, "-B", "-c", RUN.format(before=before, count=count, argument=argument)]
        return subprocess.Popen(command, cwd=self.root, env=env, stdout=-1, stderr=-1, text=True)

    def finish(self, process):
        """The kernels' answers, and how many came from the cache."""
        out, err = process.communicate()
        assert process.returncode == 0, err
        assert all("compiling its kernels" in line for line in err.splitlines())
        *answers, hits = map(float, out.split())
        return set(answers), hits

    def run(self, *arguments, **keywords):
        return self.finish(self.start(*arguments, **keywords))

    def edit(self, name, old, new):
        path = self.root / "trussfe" / name
        assert old in path.read_text("utf-8")
        path.write_text(path.read_text("utf-8").replace(old, new, 1), "utf-8")

    def files(self):
        return sorted(path for path in self.cache.rglob("*") if path.is_file())


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


def test_it_follows_the_version_and_what_a_kernel_reads_and_nothing_else(copy):
    assert copy.run() == ({21}, 0)
    copy.edit("report/__init__.py", '"""', '"""Edited. ')
    copy.edit("design/__init__.py", '"""', '"""Edited. ')
    assert copy.run() == ({21}, 1)
    copy.edit("solver/linear/load_arrays.py", "POINT, LINE, TO_END, STRAIN =", "LINE, POINT, TO_END, STRAIN =")
    assert copy.run() == ({20}, 0)
    copy.edit("solver/linear/load_arrays.py", "LINE, POINT, TO_END, STRAIN =", "LINE, TO_END, POINT, STRAIN =")
    assert copy.run() == ({10}, 0)
    copy.edit("solver/tiny_formula.py", "x * load_arrays", "x + load_arrays")
    assert copy.run() == ({11}, 0)
    (last,) = copy.files()
    for left_over in (last, last.with_name("assembly.assemble_0a1b2c3d-40.py311.nbi")):
        left_over.touch()
        os.utime(left_over, (0, 0))
    copy.edit("_version.py", trussfe.__version__, "99.0")
    assert copy.run() == ({11}, 0)
    assert len(copy.files()) == 1


@pytest.mark.parametrize("loader", LOADERS)
def test_damaged_files_are_misses_and_are_mended(copy, loader):
    assert copy.run(LOADERS[loader], 7) == ({21}, 0)
    files = copy.files()
    whole = [path.read_bytes() for path in files]
    flipped = bytearray(whole[3])
    flipped[flipped.index(b"scaled")] ^= 1
    damaged = b"", whole[1][:-100], b"garbage" * 999, flipped, whole[6], whole[5][:32] + whole[6][32:]
    for path, content in zip(files, damaged, strict=False):
        path.write_bytes(content)
    assert copy.run(LOADERS[loader], 7) == ({21}, 1)
    assert copy.run(LOADERS[loader], 7) == ({21}, 7)


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files as POSIX does")
def test_a_full_disk_leaves_nothing_behind(copy):
    assert copy.run("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))") == ({21}, 0)
    assert copy.files() == []


def test_a_folder_that_turns_read_only_or_into_a_file(copy):
    folder = "import pathlib; folder = pathlib.Path(tiny.k0.compiled().stats.cache_path); "
    assert copy.run(folder + "folder.chmod(0o555)") == ({21}, 0)
    shutil.rmtree(copy.cache)
    assert copy.run(folder + "folder.rmdir(); folder.touch()") == ({21}, 0)


def test_no_folder_at_all(copy):
    for path in (copy.cache, copy.root / "home", copy.root / "trussfe/solver/__pycache__"):
        path.touch()
    assert copy.run() == ({21}, 0)


def test_processes_that_write_at_once(copy):
    processes = [copy.start(count=7, argument=argument) for argument in (10, 10, 0.25)]
    assert [copy.finish(process)[0] for process in processes] == [{21}, {21}, {1.5}]
    assert copy.run(count=7, argument=0.25) == ({1.5}, 7)
    assert copy.run(count=7) == ({21}, 7)
