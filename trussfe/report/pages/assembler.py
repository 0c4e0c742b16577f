"""The assembler of every page to print: the report, the listing, the factory's page, a table and a hand method."""

from collections.abc import Iterable, Iterator
from itertools import count

from trussfe._version import __version__
from trussfe.report.blocks import PageSection
from trussfe.report.pages import html


def numbered(sections: Iterable[PageSection]) -> Iterator[PageSection]:
    """Number the sections that have a heading, from 1."""
    numbers = count(1)
    for section in sections:
        yield section._replace(heading=f"{next(numbers)}. {section.heading}") if section.heading else section


def assemble(layout: str, title: str, sections: Iterable[PageSection], **opening: object) -> str:
    """Put sections together as one HTML file that needs nothing else.

    The template called `layout` gives the page's style, and sets the values in `opening` above the sections.
    """
    return html.render(f"{layout}.html", title=title, version=__version__, sections=list(sections), **opening)
