"""What `size` saves on the examples, beside its plain sizing. Run `python -m benchmarks.sizing`.

Every design is saved, read back and checked afresh. Times are those of the processor, with the plain sizing in them.
"""

import tempfile
import time
import warnings
from importlib import resources
from pathlib import Path

import trussfe
from trussfe.design.sizing.results import Sizing

EXAMPLES = Path(str(resources.files("trussfe.cli"))) / "examples"


def confirmed(found: Sizing) -> str:
    """Its saving, once the saved file has passed."""
    with tempfile.TemporaryDirectory() as folder:
        found.source.save(path := Path(folder) / "sized.toml")
        if found.saving is None or not trussfe.design.check(trussfe.load(path)).passed:
            return "FAILS"
    return f"{100 * found.saving:.1f} %"


def row(path: Path) -> list[str]:
    source = trussfe.load(path)
    by_piece = trussfe.design.size(source, pieces=True)
    start = time.process_time()
    moved = trussfe.design.size(source, pieces=True, move=True)
    seconds = time.process_time() - start
    assert moved.plain
    cells = [path.stem, f"{moved.plain.volume / 1e9:.4f}", confirmed(by_piece), confirmed(moved), f"{seconds:.0f}"]
    if not isinstance(source, trussfe.Truss):
        return [*cells, "", ""]
    start = time.process_time()
    best = trussfe.design.size(source, pieces=True, move=True, types="all")
    seconds = time.process_time() - start
    if sum(each.sizing is not None for each in best.types) == 1:
        return [*cells, "", ""]
    return [*cells, f"{confirmed(best)}, {best.types[0].type}", f"{seconds:.0f}"]


def main() -> None:
    warnings.simplefilter("ignore")
    print("| Example | Plain, m³ | `--pieces` | and `--move` | Seconds | and `--types all` | Seconds |")
    print("|---|---|---|---|---|---|---|")
    for path in (EXAMPLES / "truss.toml", *sorted((EXAMPLES / "jobs").glob("*.toml"))):
        print(f"| {' | '.join(row(path))} |".replace("|  ", "| "), flush=True)


if __name__ == "__main__":
    main()
