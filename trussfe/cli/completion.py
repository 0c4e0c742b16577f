from typing import Annotated

import typer
from typer.completion import get_completion_script

from trussfe.cli import COMPLETION_VARIABLE
from trussfe.errors import InputError

_SHELLS = ("bash", "zsh", "fish", "powershell")


def command(shell: Annotated[str, typer.Argument(metavar="SHELL", help="bash, zsh, fish or powershell.")]) -> None:
    """Print the script with which a shell completes commands and options at the Tab key.

    \b
    In ~/.bashrc:                  eval "$(trussfe completion bash)"
    In ~/.zshrc, after compinit:   eval "$(trussfe completion zsh)"
    In ~/.config/fish/config.fish: trussfe completion fish | source
    """
    if shell.lower() not in _SHELLS:
        raise InputError(f'completion: there is none for "{shell}"; name one of {", ".join(_SHELLS)}')
    print(get_completion_script(prog_name="trussfe", complete_var=COMPLETION_VARIABLE, shell=shell.lower()))
