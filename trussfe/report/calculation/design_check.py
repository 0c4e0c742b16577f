"""The section that lists every check with its values."""

from functools import partial

from trussfe import plot
from trussfe.report.blocks import PageSection
from trussfe.report.design import verdict
from trussfe.report.pages import html
from trussfe.report.subject import Subject


def listing(subject: Subject) -> PageSection:
    check = subject.check
    if check is None:
        return PageSection("Design", [subject.why_unchecked])
    picture = html.pictures(check.model, [partial(plot.utilisation, check)], "Utilisation")
    tables = [*verdict.check_tables(check, details=True), verdict.plate_table(check)]
    return PageSection("Design", [*picture, *tables, *verdict.conclusion(check)])
