"""Making sure that Ctrl-C ends a command as interrupted, wherever it strikes.

An import may turn KeyboardInterrupt into another error, and Python drops one that is raised in a finaliser.
"""

import _thread
import signal
import sys

_pressed = False
_AGAIN_SECONDS = 0.02


def _interrupt(number: int, frame: object) -> None:
    global _pressed
    _pressed = True
    raise KeyboardInterrupt


def _raise_again_if_dropped(dropped: "sys.UnraisableHookArgs") -> None:
    if dropped.exc_type is KeyboardInterrupt:
        from threading import Timer

        Timer(_AGAIN_SECONDS, _thread.interrupt_main).start()
    elif not _pressed:  # Objects that an interrupt left half made cannot be finalised.
        sys.__unraisablehook__(dropped)


def watch() -> None:
    """Take over Ctrl-C for this process, unless it was started to ignore it."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
        sys.unraisablehook = _raise_again_if_dropped


def finish() -> None:
    """Let Ctrl-C simply end the process now that the work is over, which a shell shows as 130 too."""
    if signal.getsignal(signal.SIGINT) is _interrupt:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def cause(error: BaseException) -> BaseException:
    """Return the interrupt if there was one before this error, and otherwise the error."""
    return KeyboardInterrupt() if _pressed and not isinstance(error, KeyboardInterrupt) else error
