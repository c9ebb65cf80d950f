"""Nothing overflows or collides, measured on the laid-out pages and in a real browser."""

import itertools
import json
import os
import re
import shutil
import subprocess

import pytest

from reportgen import pipeline
from reportgen.document.model.drawing import Label
from reportgen.document.model.fonts import text_width
from reportgen.document.outline import compose
from reportgen.render import html, pdf
from tests.helpers import FIXTURES, SPECS, needs, stratified, typed

LONG = "a very long label " * 12 + "W" * 90
REFERENCE = [case["table"] for case in json.loads((FIXTURES / "tables.json").read_text())]
STUDIES = {
    "reference tables": {"exposures": [typed(*cells, label=f"table {n}") for n, cells in enumerate(REFERENCE)]},
    "fifty": {"methods": "exact", "exposures": [typed(n, 9, 7, 50 - n, label=f"exposure {n}") for n in range(50)]},
    "extremes": {
        "title": LONG,
        "design": "cross-sectional",
        "outcome": LONG,
        "style": "lancet",
        "coverage": True,
        "confidence_level": 99.99,
        "flow": [{"label": LONG, "count": 4 * 10**10, "reason": LONG}],
        "exposures": [
            typed(10**10, 1, 3, 10**10, label=LONG, exposed_label=LONG),
            stratified((10**9, 10**9, 5, 2), (1, 0, 0, 0), (0, 3, 10**9, 1), label="Ελληνικά"),
        ],
    },
}


def document_of(spec):
    analysed = pipeline.run_analysis(spec)
    return compose(analysed.spec, analysed.context, None)[0]


def extent(label):
    width = text_width(label.text, label.size) / 1.04
    left = label.x - width * {"start": 0, "middle": 0.5, "end": 1}[label.anchor]
    return left, label.y - 0.72 * label.size, left + width, label.y + 0.15 * label.size


def overflowing_text(box, left, right):
    if type(box).__name__ == "TableCellBox":
        left, right = max(left, box.position_x), min(right, box.position_x + box.border_width())
    if type(box).__name__ == "TextBox" and not left - 1 <= box.position_x <= right + 1 - box.width:
        yield box.text
    for child in getattr(box, "children", ()):
        yield from overflowing_text(child, left, right)


@pytest.mark.parametrize("name", STUDIES)
def test_pages_and_figures(write_spec, name):
    document = document_of(write_spec(**STUDIES[name]))
    assert len(document.figures()) > 2
    for figure in document.figures():
        boxes = [(extent(mark), mark.text) for mark in figure.drawing.marks if isinstance(mark, Label)]
        for (left, top, right, bottom), text in boxes:
            assert left >= 0 and top >= 0 and right <= figure.drawing.width and bottom <= figure.drawing.height, text
        for (a, first), (b, second) in itertools.combinations(boxes, 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], (figure.anchor, first, second)
        assert figure.drawing.height < 620
    for page in pdf.lay_out(html.render(document, None, {}).for_print()).pages:
        area = page._page_box
        assert list(overflowing_text(area, area.margin_left, area.margin_left + area.width)) == []


PROBE = """
<iframe id="frame" src="report.html" style="border: 0; height: 800px; width: WIDTHpx"></iframe><pre id="out"></pre>
<script>
frame.onload = async () => {
  const page = frame.contentDocument, all = (selector) => [...page.querySelectorAll(selector)];
  await page.fonts.ready;
  const ids = all("[id]").map((element) => element.id);
  out.textContent = JSON.stringify({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    clippedCells: all("td, th").filter((cell) => cell.scrollWidth > cell.clientWidth + 2).length,
    unscoped: all("th:not([scope])").length,
    undescribed: all("figure svg:not([aria-label])").length,
    brokenLinks: all("a").filter((link) => !ids.includes(link.hash.slice(1))).length,
    repeatedIds: ids.length - new Set(ids).size,
    failedFonts: [...page.fonts].filter((font) => font.status == "error").length,
    contents: all("nav a").length > 5,
  });
};
</script>
"""


@pytest.mark.parametrize("width", [360, 1400])
def test_in_a_browser(tmp_path, width):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    needs(browser, "Chromium")
    (tmp_path / "report.html").write_bytes(html.render(document_of(SPECS / "oswego.yaml"), None, {}).standalone())
    (tmp_path / "probe.html").write_text(PROBE.replace("WIDTH", str(width)))
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync allow-file-access-from-files virtual-time-budget=5000 dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path / 'profile'}"]
    dom = subprocess.run([*command, (tmp_path / "probe.html").as_uri()], capture_output=True, text=True, timeout=120)
    found = json.loads(re.search(r'<pre id="out">(.*?)</pre>', dom.stdout)[1])
    assert found.pop("contents") and found == dict.fromkeys(found, 0)
