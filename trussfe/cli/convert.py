from pathlib import Path
from typing import Annotated

import typer

from trussfe.cli import output
from trussfe.errors import InputError

_MODELS = (".toml", ".json")


def command(
    source: Annotated[Path, typer.Argument(help="A truss or frame file, or lines in .dxf, .msh, .inp, .vtu or .vtk.")],
    target: Annotated[Path, typer.Argument(help="A frame file (.toml or .json), a drawing (.dxf) or a mesh (.vtu).")],
    unit: Annotated[
        str | None, typer.Option(help='Of the lines, such as "m"; by default the drawing\'s own, or mm.')
    ] = None,
    tolerance: Annotated[str, typer.Option(metavar="LENGTH", help="A drawing's ends this close are merged.")] = "1 mm",
    layer: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Read only this layer or group; may repeat.")
    ] = None,
    section: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=BxH:CLASS", help="A layer's size, in mm or with a unit; may repeat."),
    ] = None,
    role: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=ROLE", help="A layer's role, if its name does not say: top, bottom or web."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a model file that exists.")] = False,
) -> None:
    """Expand a truss file to a frame file, read centre lines into one, or write a drawing or a mesh."""
    import trussfe
    from trussfe.io.geometry import read_with_facts
    from trussfe.io.layers import read_roles, read_sections
    from trussfe.model.frame import as_model

    output.check_outputs([source], None, target)
    if target.suffix.lower() in _MODELS and target.exists() and not force:
        raise InputError(f"{target}: it exists, and edits to it would be lost; choose another name, or add --force")
    if source.suffix.lower() in _MODELS:
        if unit or layer or section or role:
            raise InputError("--unit, --layer, --section and --role: they are for meshes and drawings; leave them out")
        model = as_model(trussfe.load(source))
        advice = ""
    else:
        sections = read_sections(section or ())
        geometry = read_with_facts(source, unit, tolerance, layer or None, sections, read_roles(role or ()))
        model = geometry.model
        parts = "1 part" if geometry.parts == 1 else f"{geometry.parts} separate parts"
        output.note(
            f"read {source} in {geometry.unit}: {geometry.width:.6g} mm wide and {geometry.height:.6g} mm high, "
            f"in {parts}"
        )
        roles = {member.section: member.role or "none" for member in model.members.values()}
        listed = ", ".join(f"{name}={each}" for name, each in roles.items())
        output.note(f"roles: {listed}. [roof] and [site] load top and bottom; --role sets them")
        merged = f", with ends merged within {tolerance}" if source.suffix.lower() == ".dxf" else ""
        advice = f". Its joints are rigid{merged}; add hinges, supports and loads"
    write = trussfe.save if target.suffix.lower() in _MODELS else trussfe.export
    write(model, target)
    output.note(f"wrote {target}, with {len(model.nodes)} nodes and {len(model.members)} members{advice}")
