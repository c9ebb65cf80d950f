import io
import zipfile
import zlib

import docx
import pypdf
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from pypdf.generic import ContentStream, DictionaryObject, NameObject, StreamObject

import reportgen
from reportgen.audit.proofread import scanning
from reportgen.audit.proofread.passages import MAX_CHARACTERS
from reportgen.audit.proofread.readers import pdf, word

RIGHT, WRONG = "aOR 2.87 (1.38–6.19)", "aOR 2.87 (1.38–6.79)"
TABLE = [
    ["", "n/N (%)", "Crude OR (95% CI)", "P", "Adjusted OR", "95% CI", "p-value", "RR", "Lower", "Upper"],
    ["Smoking", "30/74 (40.5)", "2.02 (1.03–3.97)", ".04", "2.87", "1.38–6.19", "0.004", "1.61", "1.06", "2.44"],
    ["Slips", "30/74 (45.5)", "2.87 (1.38–6.19)", ".004", "2.87", "1.38–6.19", "0.4", "2.02", "1.03", "3.97"],
]
CAUSES = ["", "", "", "", "in the percentage", "adjusted for crude", "in the p-value", "another measure"]


def saved(document):
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()


def word_with(*markup):
    document = docx.Document()
    for index, block in enumerate(markup):
        document.element.body.insert(index, parse_xml(f"<w:body {nsdecls('w')}>{block}</w:body>")[0])
    return saved(document)


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def pdf_writer(*pages):
    """Each page is its lines, or the instructions that draw it."""
    writer = pypdf.PdfWriter()
    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica", "/Encoding": "/WinAnsiEncoding"}
    font = DictionaryObject({NameObject(key): NameObject(value) for key, value in font.items()})
    for lines in pages:
        page, stream = writer.add_blank_page(595, 842), ContentStream(None, None)
        drawn = (
            lines if isinstance(lines, str) else " ".join(f"<{line.encode('cp1252').hex()}> Tj T*" for line in lines)
        )
        stream.set_data(f"BT /F 10 Tf 14 TL 50 800 Td {drawn} ET".encode())
        page.replace_contents(stream)
        page[NameObject("/Resources")] = DictionaryObject(
            {NameObject("/Font"): DictionaryObject({NameObject("/F"): font})}
        )
    return writer


def written(writer):
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()


def word_table():
    document = docx.Document()
    document.add_paragraph("Table 4. Smoking")
    for row, texts in zip(document.add_table(3, len(TABLE[0])).rows, TABLE, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
    return saved(document)


def markdown_table():
    return "\n".join(f"| {' | '.join(row)} |" for row in (TABLE[0], ["--"] * 10, *TABLE[1:]))


def latex_table():
    rows = "".join(" & ".join(row).replace("%", r"\%").replace("–", "--") + " \\\\ \\hline\n" for row in TABLE)
    return f"\\begin{{tabular}}{{l*{{9}}{{c}}}}\n\\toprule\n{rows}\\end{{tabular}}"


@pytest.mark.parametrize(
    ("make", "suffix", "place"),
    [
        (word_table, "docx", "Table 4, row 3, column 8"),
        (markdown_table, "md", "line 4, column 8"),
        (latex_table, "tex", "line 5, column 8"),
    ],
)
def test_a_table_is_read_under_its_headings(proof, make, suffix, place):
    found = proof(make(), suffix).rulings
    assert [ruling.outcome for ruling in found] == ["right"] * 4 + ["mismatch"] * 4
    assert all(cause in ruling.cause for cause, ruling in zip(CAUSES, found, strict=True))
    assert found[-1].figure.place == place


def test_headings_that_span_columns(proof):
    source = r"""\begin{tabular}{lcccc}
         & \multicolumn{2}{c}{Univariable} & \multicolumn{2}{c}{Multivariable} \\ \cmidrule(lr){2-3}
         & OR & 95\% CI & OR & 95\% CI \\
        Smoking & 2.02 & 1.03, 3.97 & \textbf{2.02}$^{a}$ & \makecell{(1.03,\\3.97)} \\[2pt]
        \end{tabular}"""
    assert [ruling.cause for ruling in proof(source, "tex").rulings] == ["", "crude for adjusted"]


def test_tracked_changes_are_read_as_accepted(outcomes):
    deleted, inserted = "<w:del><w:r><w:delText>7</w:delText></w:r></w:del>", f"<w:ins>{run('1')}</w:ins>"
    edited = f"<w:p>{run('aOR 2.87 (1.38–6.')}{deleted}{inserted}{run('9)')}</w:p>"
    moved = f"<w:p><w:moveFrom>{run(WRONG)}</w:moveFrom><w:moveTo>{run(RIGHT)}</w:moveTo></w:p>"
    joined = f"<w:p><w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{run('aOR 2.87 (1.3')}</w:p>", f"<w:p>{run('8–6.19)')}</w:p>"
    row = f"<w:tbl><w:tr><w:trPr><w:del/></w:trPr><w:tc><w:p>{run(WRONG)}</w:p></w:tc></w:tr></w:tbl>"
    assert outcomes(word_with(edited, moved, *joined, row), "docx") == ["right"] * 3
    assert outcomes(word_with(f"<w:p><w:ins>{run(WRONG)}</w:ins></w:p>"), "docx") == ["mismatch"]


def test_words_other_hiding_places(outcomes):
    cited = run(f"{RIGHT}, p = 0.004") + run("12", '<w:vertAlign w:val="superscript"/>')
    hyphen = f"{run('aOR 2.87 (1.38')}<w:r><w:noBreakHyphen/></w:r>{run('6.19)')}"
    box = f"<w:r><w:pict><w:txbxContent><w:p>{run(WRONG)}</w:p></w:txbxContent></w:pict></w:r>"
    blocks = [f"<w:p>{inner}</w:p>" for inner in (cited, hyphen, run(WRONG, "<w:vanish/>"), box)]
    content = io.BytesIO(word_with(*blocks, f"<w:sdt><w:sdtContent><w:p>{run(RIGHT)}</w:p></w:sdtContent></w:sdt>"))
    with zipfile.ZipFile(content, "a") as package:
        notes = f"<w:footnotes {nsdecls('w')}><w:footnote><w:p>{run(WRONG)}</w:p></w:footnote></w:footnotes>"
        package.writestr("word/footnotes.xml", notes)
    assert outcomes(content.getvalue(), "docx") == ["right", "right", "mismatch", "right", "mismatch"]


def test_latex_markup_comments_and_included_files(proof, tmp_path):
    (tmp_path / "part.tex").write_text(f"\\input{{paper}}\n{WRONG}", "utf-8")
    source = rf"""\documentclass{{article}}\newcommand{{\old}}{{{WRONG}}}
        \begin{{document}}
        % {WRONG}
        (aOR~$=2.87$, 95\,\% CI \numrange{{1.38}}{{6.19}}; $p = 4.5 \times 10^{{-3}}$) % {WRONG}
        \label{{a
        b}} \emph{{aOR}} 2{{\textperiodcentered}}87 (1.38--\deleted{{6.19}}6.79)
        \input{{part}} \input{{../outside}}
        \end{{document}} {WRONG}"""
    found = proof(source, "tex")
    places = [(ruling.outcome, ruling.figure.place) for ruling in found.rulings]
    assert places == [("right", "line 4"), ("mismatch", "line 6"), ("mismatch", "line 2 of 'part'")]
    assert "../outside" in found.unread[0]


def test_markdown_markup_and_comments(proof):
    marked = "**aOR 2.87** (1.38--6.19; *P*&nbsp;=&nbsp;.004<sup>12</sup>)"
    text = f"<!-- {WRONG} -->\n\n```\n{WRONG}\n```\n\nSo:\n{marked}\n{WRONG}"
    found = [(ruling.outcome, ruling.figure.place) for ruling in proof(text, "md").rulings]
    assert found == [("right", "line 8"), ("mismatch", "line 9")]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_as_windows_saves_it(proof, encoding):
    found = proof(f"{RIGHT}\r\n\r\n\r\n{WRONG}".encode(encoding)).rulings
    assert [(ruling.outcome, ruling.figure.place) for ruling in found] == [("right", "line 1"), ("mismatch", "line 4")]


def test_a_figure_may_run_over_a_numbered_line_and_a_page(proof):
    first = [
        "A short title",
        "1 Smoking mattered (un-",
        "2 adjusted OR 2.02, 95% CI 1.03 to",
        "3 3.97), and so",
        "4 (aOR 2.87, 95% CI",
    ]
    second = ["A short title", "5 1.38 to 6.19). Again,", "6 we found", f"7 {WRONG}."]
    found = proof(written(pdf_writer([*first, "Page 1"], [*second, "Page 2"], [])), "pdf")
    places = [(ruling.outcome, ruling.figure.place, None in ruling.figure.numbers) for ruling in found.rulings]
    assert places == [("right", "page 1", False), ("right", "page 1", False), ("mismatch", "page 2", False)]
    assert found.unread == ("pages with no text: 3",)


def test_a_references_number_is_no_digit_of_the_figure_before_it(outcomes):
    page = "(OR 2.87, 95% CI 1.38 to 6.19) Tj /F 6 Tf (72) Tj /F 10 Tf ( in all) Tj"
    assert outcomes(written(pdf_writer(page)), "pdf") == ["right"]


def test_small_line_numbers_drawn_after_their_lines(outcomes):
    lines = ["It was 30 \\(41%\\)", "of 74 \\(OR 2.87, 95% CI 1.38 to", "6.19\\) in all"]
    page = " ".join(f"/F 10 Tf ({line}) Tj /F 5 Tf ({number}) Tj T*" for number, line in enumerate(lines, 9))
    assert outcomes(written(pdf_writer(page)), "pdf") == ["right", "right"]


def encrypted():
    writer = pdf_writer([RIGHT])
    writer.encrypt("secret")
    return written(writer)


def packed_pdf():
    writer, stream = pdf_writer([RIGHT]), StreamObject()
    stream._data = zlib.compress(b"q Q " * pdf.MAX_PAGE_BYTES)
    stream[NameObject("/Filter")] = NameObject("/FlateDecode")
    writer.pages[0][NameObject("/Contents")] = writer._add_object(stream)
    return written(writer)


def with_body(body):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("_rels/.rels", zipfile.ZipFile(io.BytesIO(word_with())).read("_rels/.rels"))
        package.writestr("word/document.xml", body)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("make", "suffix", "message"),
    [
        (lambda: written(pdf_writer([], [])), "pdf", "may be a scan"),
        (encrypted, "pdf", "is encrypted"),
        (lambda: written(pdf_writer([RIGHT]))[:300], "pdf", "is damaged"),
        (lambda: b"", "pdf", "is damaged"),
        (packed_pdf, "pdf", "once unpacked"),
        (lambda: written(pdf_writer(*[[]] * (pdf.MAX_PAGES + 1))), "pdf", "2,000 pages"),
        (lambda: word_with()[:5000], "docx", "is damaged"),
        (lambda: with_body("<document><p>"), "docx", "is damaged"),
        (lambda: with_body('<!DOCTYPE document [<!ENTITY a "b">]><document>&a;</document>'), "docx", "is damaged"),
        (lambda: with_body("<document>" + "<a>" * 5000 + "</a>" * 5000 + "</document>"), "docx", "is damaged"),
        (lambda: with_body(b" " * (word.MAX_PART_BYTES + 1)), "docx", "once unpacked"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "docx", "has a password"),
        (lambda: "a" * (MAX_CHARACTERS + 1), "md", "larger than the limit"),
        (lambda: "1 " * (scanning.MAX_NUMBERS + 1), "txt", "200,000 numbers"),
        (word_with, "txt", "is not text"),
        (lambda: RIGHT, "odt", "save it as .docx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused(proof, make, suffix, message):
    with pytest.raises(reportgen.InputError, match=f"paper.{suffix}.*{message}"):
        proof(make(), suffix)
