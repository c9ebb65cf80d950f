"""The values that a formula looks for by name."""

from collections.abc import Iterator

from reportgen.formulas import tree
from reportgen.formulas.tree import Node


def tested_values(node: Node) -> Iterator[tuple[str, str]]:
    """Each name with a value that ==, !=, `in` or `contains` tests it for."""
    match node:
        case tree.Comparison(_, ["==" | "!="], parts) | tree.Call(_, "contains", parts):
            pass
        case tree.Membership(_, subject, items):
            parts = (subject, *items)
        case _:
            parts = ()
    for name in (part.name for part in parts if isinstance(part, tree.Name)):
        yield from ((name, part.text) for part in parts if isinstance(part, tree.Text))
        yield from ((name, part.digits) for part in parts if isinstance(part, tree.Number))
    for field in vars(node).values():
        for child in field if isinstance(field, tuple) else [field]:
            if isinstance(child, Node):
                yield from tested_values(child)
