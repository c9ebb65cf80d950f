"""Every example in every style and format must proofread clean, and one altered digit must be caught.

Give a folder to keep the builds there and use them again.
"""

import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from measure import ROOT, report

sys.path.insert(0, str(ROOT))

from reportgen.analysis.serialise import load_results
from reportgen.audit.proofread.judging import Judge, rulings
from reportgen.audit.proofread.passages import Passage
from reportgen.audit.proofread.readers import read_manuscript
from reportgen.audit.proofread.report import line
from reportgen.audit.proofread.scanning import figures_in
from tests.alterations import STYLES, built, trials

FILES = {
    "DOCX": ["report.docx"],
    "PDF": ["report.pdf"],
    "Markdown": ["results.md", "supplement.md"],
    "LaTeX": ["results.tex", "supplement.tex"],
}
ALTERATIONS = 100  # of each report in each format


def by_page(passage: Passage) -> list[Passage]:
    """So that an alteration does not need the whole PDF read again."""
    edges = [0, *(passage.breaks or ()), len(passage.text)]
    return [Passage(passage.text[edges[n] : edges[n + 1]], "", loose=True) for n in range(len(edges) - 1)]


def measure(folder: Path) -> None:
    dice, outcomes, ends = random.Random(1), Counter(), {name: Counter() for name in FILES}
    for spec in sorted((ROOT / "study_specs").glob("*.yaml")):
        for style in STYLES:
            output = folder / style / spec.stem
            if not (output / "manifest.json").exists():
                built(spec.stem, style, folder, "docx,pdf,md,tex,json")
            judge = Judge(load_results((output / "results.json").read_bytes(), output))
            for name, files in FILES.items():
                passages = [passage for file in files for passage in read_manuscript(output / file).passages]
                found = rulings(figures_in(passages, output), judge)
                wrong = [ruling for ruling in found if ruling.outcome != "right"]
                for ruling in wrong:
                    print(spec.stem, style, name, line(ruling))
                outcomes.update(reports=1, figures=len(found), clean=bool(found) and not wrong)
                ends[name] += trials(by_page(passages[0]) if name == "PDF" else passages, judge, dice, ALTERATIONS)
    clean = f"{outcomes['clean']} of {outcomes['reports']}, with {outcomes['figures']:,} figures"
    report("Reports that proofread clean", clean, "all", outcomes["clean"] == outcomes["reports"])
    for name, counts in (*ends.items(), ("all formats", sum(ends.values(), Counter()))):
        rate = counts["caught"] / counts.total()
        report(
            f"Altered digits caught, {name}", f"{rate:.2%} of {counts.total():,}: {dict(counts)}", "99%", rate >= 0.99
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        measure(Path(sys.argv[1] if sys.argv[1:] else temporary))
