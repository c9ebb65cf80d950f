import hashlib
import io
import json
import zipfile

import docx
import pytest
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.shared import Mm, Pt

import reportgen
from reportgen.spec import load
from reportgen.spec.word_template import MAX_BYTES
from tests.helpers import refusal, typed

W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
ELSEWHERE = "https://example.invalid/logo.png"


def house(**changes):
    """A template with a body, a header and a link. Each keyword names a part, and changes its text."""
    file = docx.Document()
    file.styles["Normal"].font.name, file.styles["Heading 1"].font.size = "Garamond", Pt(19)
    section = file.sections[0]
    section.page_width, section.page_height, section.left_margin, section.right_margin = (
        Mm(170),
        Mm(240),
        Mm(30),
        Mm(20),
    )
    section.header.paragraphs[0].text = file.add_paragraph("Confidential draft").text
    file.part.relate_to(ELSEWHERE, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
    saved, changed = io.BytesIO(), io.BytesIO()
    file.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            change = changes.get(name.removeprefix("word/").removesuffix(".xml"))
            target.writestr(name, change(source.read(name).decode()) if change else source.read(name))
        target.writestr("word/vbaProject.bin", b"a macro")
    return changed.getvalue()


@pytest.fixture
def spec_with(write_spec, tmp_path):
    def write(content):
        (tmp_path / "house.docx").write_bytes(content)
        return write_spec(exposures=[typed(20, 10, 30, 40)], methods="exact", word_template="house.docx")

    return write


def test_styles_and_page_are_taken_and_nothing_else(spec_with, tmp_path):
    relationships = 'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"'
    bullet = f'<w:numPicBullet w:numPicBulletId="0"><w:pict {relationships} r:id="rId77"/></w:numPicBullet>'
    spec = spec_with(house(numbering=lambda xml: xml.replace("<w:abstractNum ", bullet + "<w:abstractNum ", 1)))
    folder = reportgen.build(spec, tmp_path, "docx,submission").folder
    paths = list(folder.rglob("*.docx"))
    assert len(paths) == 4
    for path in paths:
        file = docx.Document(path)
        section = file.sections[0]
        assert (file.styles["Normal"].font.name, file.styles["Heading 1"].font.size.pt) == ("Garamond", 19)
        assert (round(section.page_width.mm), round(section.left_margin.mm)) == (170, 30)
        assert set(file.styles.element.xpath("//w:lang/@w:val")) == {"en-GB"}
        assert all(shape.width.mm < 120.1 for shape in file.inline_shapes)
        with zipfile.ZipFile(path) as package:
            everything = b"".join(map(package.read, package.namelist()))
        assert not any(text.encode() in everything for text in ("Confidential", ELSEWHERE, "a macro", "rId77"))
    tables = docx.Document(folder / "report.docx").tables
    assert all(119 < sum(column.width.mm for column in table.columns) < 120.1 for table in tables) and tables
    assert docx.Document(folder / "submission/manuscript.docx").styles["Normal"].paragraph_format.line_spacing == 2


def test_styles_are_found_by_name_and_missing_ones_are_added(spec_with, tmp_path):
    styles = "".join(
        f'<w:style w:type="paragraph" w:styleId="{key}"><w:name w:val="{name}"/></w:style>'
        for key, name in (("Standard", "Normal"), ("berschrift1", "heading 1"), ("Caption", "Bildtext"))
    )
    spec = spec_with(house(styles=lambda _: f"<w:styles {W}>{styles}</w:styles>"))
    file = docx.Document(reportgen.build(spec, tmp_path, "docx").folder / "report.docx")
    used, defined = set(file.element.xpath("//w:pStyle/@w:val")), [style.style_id for style in file.styles]
    assert {"Standard", "berschrift1", "TableText"} <= used <= set(defined) and len(set(defined)) == len(defined)
    assert "Caption" not in used and file.styles["Table Text"].base_style.style_id == "Standard"
    assert file.styles.element.xpath("//w:lang/@w:val") == ["en-GB"]


def test_the_template_is_an_input(spec_with, tmp_path):
    content = house()
    spec = spec_with(content)
    manifest = json.loads((reportgen.build(spec, tmp_path, "json").folder / "manifest.json").read_bytes())
    assert {"role": "template", "name": "house.docx", "sha256": hashlib.sha256(content).hexdigest()} in manifest[
        "inputs"
    ]
    assert tmp_path / "house.docx" in load(spec).input_paths()


DAMAGED = {
    "text": (lambda: b"not a Word file", "is not a .docx"),
    "cut short": (lambda: house()[:9000], "damaged"),
    "bad XML": (lambda: house(styles=lambda xml: xml[:500]), "damaged"),
    "entities": (lambda: house(styles=lambda _: f'<!DOCTYPE s [<!ENTITY a "b">]><w:styles {W}/>'), "entities"),
    "strict": (lambda: house(document=lambda _: "<document/>"), "another format"),
    "no page width": (lambda: house(document=lambda xml: xml.replace('pgSz w:w="', 'pgSz w:w="x')), "damaged"),
    "no room": (lambda: house(document=lambda xml: xml.replace('w:left="1701"', 'w:left="12cm"')), "narrower"),
    "unpacks large": (lambda: house(styles=lambda xml: xml + " " * MAX_BYTES), "unpacks to more than 20 MB"),
    "large": (lambda: bytes(MAX_BYTES + 1), "larger than the limit of 20 MB"),
}


@pytest.mark.parametrize("name", DAMAGED)
def test_a_file_that_cannot_serve_is_refused(spec_with, name):
    content, cause = DAMAGED[name]
    message = refusal(spec_with(content()))
    assert "house.docx" in message and cause in message


@pytest.mark.parametrize(("name", "cause"), [("../house.docx", "outside the spec's folder"), ("no.docx", "not a file")])
def test_the_template_must_be_beside_the_spec(write_spec, name, cause):
    message = refusal(write_spec(exposures=[typed(1, 2, 3, 4)], word_template=name))
    assert "study.yaml:1" in message and cause in message
