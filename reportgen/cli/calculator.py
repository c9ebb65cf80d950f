"""`calc` and `methods`."""

from collections.abc import Callable, Iterable, Sequence
from typing import Annotated, Any, TypeVar

import typer

from reportgen.cli.terminal import exiting_on_error
from reportgen.errors import InputError, Problem

Parsed = TypeVar("Parsed")
Pair = tuple[str, str]


def _parsed(option: str, parse: Callable[[Any], Parsed], value: object) -> Parsed:
    try:
        return parse(value)
    except ValueError as error:
        raise InputError(Problem(option, None, str(error))) from None


def _print_table(titles: Sequence[str], rows: Iterable[Sequence[str]], text_columns: Sequence[int] = (0,)) -> None:
    """Plain columns that are never cut short, however narrow the terminal."""
    lines = [titles, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["─" * width for width in widths])
    for line in lines:
        cells = (
            c.ljust(w) if i in text_columns else c.rjust(w) for i, (c, w) in enumerate(zip(line, widths, strict=True))
        )
        typer.echo("  ".join(cells).rstrip())
    typer.echo()


def calc(
    exposed: Annotated[Pair, typer.Option(metavar="CASES NONCASES", help="Counts among the exposed.")],
    unexposed: Annotated[Pair, typer.Option(metavar="CASES NONCASES", help="Counts among the unexposed.")],
    level: Annotated[
        str, typer.Option("--confidence-level", "--level", metavar="LEVEL", help="0.95, 95 or 95%.")
    ] = "0.95",
    chosen: Annotated[str, typer.Option("--methods", metavar="LIST", help="Ids from `reportgen methods`.")] = "all",
    as_json: Annotated[bool, typer.Option("--json", help="Print one comparison as in results.json.")] = False,
) -> None:
    """Compare the interval methods on one table."""
    from reportgen.analysis import crude
    from reportgen.analysis.serialise import dumps
    from reportgen.core import INTERVAL_METHODS, Table, odds_ratios
    from reportgen.document.model.numbers import BLANK, Style
    from reportgen.document.model.text import plain
    from reportgen.spec.parsing import choose, expand_methods, parse_count, parse_level

    def parse_methods(text: str) -> tuple[str, ...]:
        return expand_methods(tuple(choose(name, [*INTERVAL_METHODS, "all"]) for name in text.split(",")))

    with exiting_on_error():
        counts = [("--exposed", count) for count in exposed] + [("--unexposed", count) for count in unexposed]
        table = Table(*(_parsed(option, parse_count, count) for option, count in counts))
        confidence, ids = _parsed("--confidence-level", parse_level, level), _parsed("--methods", parse_methods, chosen)
    intervals, tests = (
        {method: crude.judged_interval(table, method, confidence) for method in ids},
        crude.all_tests(table),
    )
    if as_json:
        result = {"confidence_level": confidence, "table": table, "odds_ratio": odds_ratios(table)}
        typer.echo(dumps(result | {"intervals": intervals, "tests": tests}).decode(), nl=False)
        return

    style, (a, b, c, d) = Style("default", confidence), table.cells
    groups = (("Exposed", a, b), ("Unexposed", c, d), ("Total", a + c, b + d))
    _print_table(
        ("", "Cases", "Non-cases", "Total"), [(name, *map(style.count, (x, y, x + y))) for name, x, y in groups]
    )
    if table.empty_margin:
        typer.echo(f"The odds ratio is not estimable because {table.empty_margin}.")
        return
    rows, notes = [], []
    for method, interval in intervals.items():
        agrees = {True: "yes", False: "no", None: BLANK}[interval.agrees_with_chi_square]
        figures = map(plain, style.ratios(interval.estimate, interval))
        rows.append((method, *figures, style.p_cell(interval.p), style.level_like(interval.actual_level, 1), agrees))
        if interval.lower is None:
            notes.append(f"{method}: undefined because {interval.reason}")
        elif interval.gap_at_one:
            notes.append(f"{method}: its test rejects 1, which falls in a gap of the confidence set")
        elif not INTERVAL_METHODS[method].recommended:
            notes.append(f"{method}: not recommended")
    _print_table((f"Method ({style.level} CI)", "Estimate", "Lower", "Upper", "p", "Actual level", "Agrees"), rows)
    statistics = {
        name: "" if test.statistic is None else style.fixed(test.statistic, 2) for name, test in tests.items()
    }
    _print_table(("Test", "χ²", "p"), [(name, statistics[name], style.p_cell(test.p)) for name, test in tests.items()])
    notes.append("Actual level: 100% less the exact tails at the limits; it is not coverage.")
    typer.echo("\n".join([*notes, "Agrees: the interval excludes 1 exactly when the Yates test is significant."]))


def methods() -> None:
    """List the interval methods and the tests."""
    from reportgen.core import INTERVAL_METHODS, TESTS

    rows = [
        (key, method.estimate, method.test or "none", method.variant + " (not recommended)" * (not method.recommended))
        for key, method in INTERVAL_METHODS.items()
    ]
    _print_table(("Interval", "Estimate", "Its test", "Definition"), rows, range(4))
    _print_table(("Test", "Definition"), [(key, test.variant) for key, test in TESTS.items()], range(2))
