"""The named values that a report publishes, and those that its author's text may cite."""

from dataclasses import replace

from reportgen.document.context import Context
from reportgen.document.variables import Name, variables

WITHHELD = "withheld"


def published_and_citable(context: Context) -> tuple[dict[Name, str], dict[Name, str]]:
    """A withheld group's names hold its label, so they are not published. Text that cites one still builds."""
    if context.unabridged is None:
        named = variables(context)
        return named, named
    # Some groups are named by position, which must not shift when an earlier one is withheld.
    listed_rows = replace(context.unabridged, estimates=context.results.estimates)
    named = variables(Context(listed_rows, context.style))
    return named, dict.fromkeys(variables(Context(context.unabridged, context.style)), WITHHELD) | named
