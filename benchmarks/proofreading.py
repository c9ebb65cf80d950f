"""Every example in every style and format must proofread clean, and one altered digit must be caught.

Give a folder to keep the builds there and use them again.
"""

import random
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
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


def in_pieces(passage: Passage) -> list[Passage]:
    """So that an alteration does not need the whole PDF read again."""
    lines = passage.text.split("\n")
    return [Passage("\n".join(lines[n : n + 20]), "", loose=True) for n in range(0, len(lines), 20)]


def one_report(output: Path) -> tuple[Counter[str], dict[str, Counter[str]]]:
    dice, outcomes, ends = random.Random(f"{output.parent.name} {output.name}"), Counter(), {}
    judge = Judge(load_results((output / "results.json").read_bytes(), output))
    for name, files in FILES.items():
        passages = [passage for file in files for passage in read_manuscript(output / file).passages]
        found = rulings(figures_in(passages, output), judge)
        wrong = [ruling for ruling in found if ruling.outcome != "right"]
        for ruling in wrong:
            print(output, name, line(ruling), flush=True)
        outcomes.update(reports=1, figures=len(found), clean=int(bool(found) and not wrong))
        ends[name] = trials(in_pieces(passages[0]) if name == "PDF" else passages, judge, dice, ALTERATIONS)
    return outcomes, ends


def measure(folder: Path) -> None:
    outputs = [folder / style / spec.stem for style in STYLES for spec in sorted(ROOT.glob("study_specs/*.yaml"))]
    for output in outputs:
        if not (output / "manifest.json").exists():
            built(output.name, output.parent.name, folder, "docx,pdf,md,tex,json")
    with ProcessPoolExecutor(2) as pool:
        measured = list(pool.map(one_report, outputs))
    outcomes = sum((each for each, _ in measured), Counter())
    ends = {name: sum((each[name] for _, each in measured), Counter()) for name in FILES}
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
