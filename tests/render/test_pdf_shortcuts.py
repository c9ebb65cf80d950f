import logging
from xml.etree import ElementTree

import pytest
import tinyhtml5
import weasyprint

from reportgen import pipeline
from reportgen.document.outline import compose
from reportgen.render import html, pdf, pdf_shortcuts
from tests.helpers import SPECS, typed

pytestmark = pytest.mark.skipif(
    weasyprint.__version__.partition(".")[0] != pdf_shortcuts.TESTED_RELEASE, reason="the shortcuts are not taken"
)


MARKUP = 'עישון <b>&amp; ]]> "x" <col a> <svg > </style>'


def printed(spec):
    analysed = pipeline.run_analysis(spec)
    return html.render(compose(analysed.spec, analysed.context, None)[0], None, {}).for_print()


@pytest.fixture
def source(write_spec):
    exposures = [typed(20, 10, 30, 40) | {"label": label} for label in (MARKUP, "smoking 🚬")]
    return printed(write_spec(title=MARKUP, exposures=exposures, text={"setting": f"A *town*.\n\n- {MARKUP}"}))


@pytest.mark.parametrize(
    "css", ["", "td::first-line { font-size: 140% } p { text-align: justify } a { text-decoration: underline }"]
)
def test_the_file_is_the_same_without_them(source, css, monkeypatch):
    source = source.replace("</style>", f"{css}</style>", 1)
    quick = pdf.render(source, {})
    for replaced in pdf_shortcuts.install():
        monkeypatch.setattr(*replaced)
    assert pdf.render(source, {}) == quick


def test_no_page_is_set_twice(source, caplog):
    assert 'class="place"' in source
    with caplog.at_level(logging.INFO, "weasyprint.progress"):
        pdf.lay_out(source)
    assert "Page 2" in caplog.text and "Repagination" not in caplog.text


def assert_read_alike(source):
    def outline(root):
        return [
            (each.tag, each.attrib, len(each), (each.text or "").strip(), (each.tail or "").strip())
            for each in root.iter()
            if each.tag != "style"
        ]

    as_html = outline(tinyhtml5.parse(source, namespace_html_elements=False))
    for _, attributes, *_ in as_html:
        attributes.pop("{http://www.w3.org/2000/xmlns/}xmlns", None)
    assert outline(ElementTree.fromstring(source)) == as_html


def test_users_text_is_read_alike_as_xml_and_as_html(source):
    assert_read_alike(source)


@pytest.mark.parametrize("name", ["oswego", "stegen"])
def test_examples_are_read_alike_as_xml_and_as_html(name):
    assert_read_alike(printed(SPECS / f"{name}.yaml"))


def test_a_page_that_is_not_xml_is_read_as_html(source):
    page, *_ = pdf.lay_out(source.replace("</h1>", "&nbsp;too</h1>")).pages
    assert any("too" in getattr(box, "text", "") for box in page._page_box.descendants())
