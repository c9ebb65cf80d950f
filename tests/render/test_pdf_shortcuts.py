import logging

import pytest
import weasyprint
from weasyprint.layout import inline, page

from reportgen import pipeline
from reportgen.document.outline import compose
from reportgen.render import html, pdf, pdf_shortcuts
from tests.helpers import typed

pytestmark = pytest.mark.skipif(
    weasyprint.__version__.partition(".")[0] != pdf_shortcuts.TESTED_RELEASE, reason="the shortcuts are not taken"
)


@pytest.fixture
def source(write_spec):
    analysed = pipeline.run_analysis(write_spec(exposures=[typed(20, 10, 30, 40)], text={"setting": "A town."}))
    return html.render(compose(analysed.spec, analysed.context, None)[0], None, {}).for_print()


@pytest.mark.parametrize("css", ["", "td::first-line { font-size: 140% } th { text-align: justify }"])
def test_the_file_is_the_same_without_them(source, css, monkeypatch):
    source = source.replace("</style>", f"{css}</style>", 1)
    quick = pdf.render(source, {})
    for module, name in ((page, "remake_page"), (inline, "split_first_line"), (inline, "strut")):
        monkeypatch.setattr(module, name, getattr(module, name).__wrapped__)
    assert pdf.render(source, {}) == quick


def test_no_page_is_set_twice(source, caplog):
    assert 'class="place"' in source
    with caplog.at_level(logging.INFO, "weasyprint.progress"):
        pdf.lay_out(source)
    assert "Page 2" in caplog.text and "Repagination" not in caplog.text
