"""The document as LaTeX with booktabs tables, and its named values as macros."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from reportgen.document.model.blocks import Document, Figure, Grid, Heading, Items, Paragraph
from reportgen.document.model.drawing import PAGE_WIDTH
from reportgen.document.model.text import BOLD, CODE, ITALIC, LINE_BREAK, SUPER, UNBROKEN, bold, spans
from reportgen.render import table_layout

_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi chi "
    "psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_MATHS = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", (f"\\{name}" for name in _GREEK_NAMES.split()), strict=True))
_MATHS |= {"−": "-", "∞": r"\infty", "≥": r"\geq", "≤": r"\leq", "≠": r"\neq", "≈": r"\approx", "′": "'", "√": r"\surd"}
_MATHS |= {digit: f"^{value}" for value, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")} | {"⁻": "^-", "→": r"\rightarrow"}
_MATHS |= {digit: f"_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_ESCAPES = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "]": "{]}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}", "*": "{*}",
    "`": r"\textasciigrave{}", "'": r"\textquotesingle{}", "\u00a0": "~", "\n": " ",
    LINE_BREAK: r"\linebreak{}",
}  # fmt: skip
_GREEK_WORD = re.compile("[\u0370-\u03ff]{3,}")
_PDFTEX_LACKS = "ĦħĸĿŀŉŦŧſ"
_COMMANDS = {CODE: "texttt", SUPER: "textsuperscript", ITALIC: "emph", BOLD: "textbf"}
_ALIGNMENT = {"text": "raggedright", "number": "raggedleft", "centre": "centering"}
_SECTIONS = ("section", "subsection", "subsubsection")


def _break_points(text: str) -> Iterator[int]:
    """Where a long word may break: a DOI after its punctuation, and anything else at every fourth character."""
    for word in re.finditer(r"\S{21,}", text):
        if word[0].startswith("doi:"):
            yield from (word.start() + mark.end() for mark in re.finditer("[/);-]", word[0]))
        else:
            yield from range(word.start() + 8, word.end(), 4)


def escape(text: str) -> str:
    text = unicodedata.normalize("NFC", text)
    in_words = {index for word in _GREEK_WORD.finditer(text) for index in range(*word.span())}
    breaks = set(_break_points(text))
    parts = []
    for index, character in enumerate(text):
        parts.append(r"\allowbreak{}" if index in breaks else "")
        if character in _MATHS and index not in in_words:
            parts.append(f"\\ensuremath{{{_MATHS[character]}}}")
        else:  # the braces stop -- and ,, from becoming ligatures
            parts.append(_ESCAPES.get(character, character) + "{}" * (text[index : index + 2] in ("--", ",,")))
    return "".join(parts)


def inline(text: str) -> str:
    parts = []
    for span in spans(text):
        part = escape(span.text).replace(" ", "~" if UNBROKEN in span.marks else " ")
        for mark, command in _COMMANDS.items():
            part = f"\\{command}{{{part}}}" if mark in span.marks else part
        parts.append(part)
    return "".join(parts)


def beyond_pdftex(characters: Iterable[str]) -> list[str]:
    """The characters that need XeLaTeX or LuaLaTeX."""
    return sorted({c for c in characters if (c > "\u017f" and c not in "–—‘’“”†‡…•‰€") or c in _PDFTEX_LACKS})


def _table(grid: Grid) -> Iterator[str]:
    layout = table_layout.lay_out(grid)
    shares = [width / PAGE_WIDTH for width in layout.widths]

    def paragraph_column(share: float, align: str) -> str:
        return (
            rf">{{\{_ALIGNMENT[align]}\arraybackslash}}p{{\dimexpr {share - 0.0001:.4f}\linewidth-2\tabcolsep\relax}}"
        )

    def spanning(text: str, start: int, span: int, align: str) -> str:
        return rf"\multicolumn{{{span}}}{{{paragraph_column(sum(shares[start : start + span]), align)}}}{{{text}}}"

    header, titles, rules, start = [r"\toprule"], [], "", 0
    for title, span in table_layout.column_groups(grid):
        titles.append(spanning(inline(bold(title)), start, span, "centre"))
        rules += rf"\cmidrule(lr){{{start + 1}-{start + span}}}" if title else ""
        start += span
    if titles:
        header.append(" & ".join(titles) + r" \\* " + rules)
    header += [" & ".join(inline(bold(column.title)) for column in grid.columns) + r" \\*", r"\midrule"]
    size = 7.5 * layout.scale
    yield rf"\begingroup\sffamily\fontsize{{{size:.1f}}}{{{1.25 * size:.1f}}}\selectfont"
    yield rf"\setlength{{\tabcolsep}}{{{3 * layout.scale:.2f}pt}}"
    columns = "".join(paragraph_column(share, column.align) for share, column in zip(shares, grid.columns, strict=True))
    yield rf"\begin{{longtable}}{{{columns}}}"
    if grid.caption:
        yield rf"\caption{{{inline(grid.caption)}}}\label{{tab:{grid.anchor}}}\\*"
    yield from (*header, r"\endfirsthead", *header, r"\endhead")
    for number, row in enumerate(layout.rows, 1):
        cells = [inline(cell) for cell in row.styled_cells]
        if row.kind == "member":
            cells[0] = r"\leftskip=1em\relax " + cells[0]
        if table_layout.spans_rest(grid, row):
            cells[-1] = spanning(cells[-1], len(cells) - 1, len(shares) - len(cells) + 1, "text")
        rule = r"\midrule " if row.kind == "total" else ""
        yield rule + " & ".join(cells) + (r" \\*" if layout.keeps_with_next(number) else r" \\")
    yield r"\bottomrule"
    if grid.note:
        yield r"\addlinespace[2pt]" + spanning(inline(grid.note), 0, len(shares), "text") + r" \\"
    yield r"\end{longtable}\endgroup"
    if not grid.caption:  # longtable counts every table
        yield r"\addtocounter{table}{-1}"


def _figure(figure: Figure) -> Iterator[str]:
    yield r"\begin{figure}[H]\centering"
    yield rf"\includegraphics[width={min(figure.drawing.width, PAGE_WIDTH):.0f}bp]{{figures/{figure.anchor}.pdf}}"
    if figure.caption:
        yield rf"\caption{{{inline(f'{figure.caption}. {figure.note}'.strip())}}}\label{{fig:{figure.anchor}}}"
    else:
        yield rf"\par\raggedright\small {inline(figure.note)}"
    yield r"\end{figure}"


def _body(document: Document) -> Iterator[str]:
    for block in document.in_sequence():
        if isinstance(block, Heading):
            yield rf"\{_SECTIONS[block.level - 1]}*{{{inline(block.text)}}}"
        elif isinstance(block, Paragraph):
            yield (
                rf"\begin{{center}}{inline(block.text)}\end{{center}}"
                if block.role == "equation"
                else inline(block.text)
            )
        elif isinstance(block, Items):
            kind = "itemize" if block.first_number is None else "enumerate"
            start = rf"\setcounter{{enumi}}{{{block.first_number - 1}}}" if block.first_number is not None else ""
            items = [rf"\item {inline(item)}" for item in block.items]
            yield "\n".join([rf"\begin{{{kind}}}\setlength{{\itemsep}}{{0pt}}{start}", *items, rf"\end{{{kind}}}"])
        else:
            yield "\n".join(_table(block) if isinstance(block, Grid) else _figure(block))


def render(document: Document, number_prefix: str = "") -> str:
    """`number_prefix` is the S of a supplement's tables and figures."""
    byline = r" \\ ".join(map(inline, document.lines_under_title))
    title = rf"\begin{{flushleft}}{{\LARGE\bfseries {inline(document.title)}\par}}\medskip {byline}\end{{flushleft}}"
    body = "\n\n".join([title, *_body(document)])
    unusual = beyond_pdftex(body)
    stand_ins = [rf"  \DeclareUnicodeCharacter{{{ord(c):04X}}}{{{{[U+{ord(c):04X}]}}}}" for c in unusual]
    fonts = r"\setmainfont{DejaVu Serif}[Scale=0.86]\setsansfont{DejaVu Sans}[Scale=0.86]"
    wide_font = [rf"  \IfFontExistsTF{{DejaVu Serif}}{{{fonts}}}{{}}"]
    preamble = [
        *["% !TEX program = xelatex"] * bool(unusual),
        rf"\documentclass[10pt,{document.paper}paper]{{article}}",
        r"\usepackage{iftex}",
        r"\ifPDFTeX",
        r"  \usepackage[T1]{fontenc}\usepackage{lmodern}",
        *stand_ins,
        r"\else",
        r"  \usepackage{fontspec}",
        *wide_font * bool(unusual),
        r"\fi",
        rf"\usepackage[textwidth={PAGE_WIDTH:g}bp,vmargin=22mm]{{geometry}}",
        r"\usepackage{array,booktabs,longtable,float,graphicx,parskip}",
        r"\usepackage[font=small,labelfont=bf,labelsep=period,singlelinecheck=false]{caption}",
        r"\setlength{\LTcapwidth}{\textwidth}\setlength{\emergencystretch}{4em}",
    ]
    if number_prefix:
        preamble += [
            rf"\renewcommand{{\the{kind}}}{{{number_prefix}\arabic{{{kind}}}}}" for kind in ("table", "figure")
        ]
    return "\n".join([*preamble, r"\begin{document}", "", body, "", r"\end{document}", ""])


def macros(document: Document) -> bytes:
    """\\result{vanilla.odds_ratio}, because a macro's own name can hold neither digits nor underscores."""
    lines = [
        r"% Load with \input{macros.tex}, then write \result{participants}.",
        r"\providecommand{\result}[1]{\ifcsname result:\detokenize{#1}\endcsname"
        r"\csname result:\detokenize{#1}\endcsname\else\errmessage{No result named \detokenize{#1}}\fi}",
    ]
    for name, value in document.variables.items():
        lines.append(rf"\expandafter\def\csname result:\detokenize{{{'.'.join(name)}}}\endcsname{{{inline(value)}}}")
    return ("\n".join(lines) + "\n").encode()
