import re
import subprocess
import sys

from tests.helpers import ENVIRONMENT, ROOT, SPECS

LAYERS = [
    "core",
    "formulas",
    "spec",
    "sources",
    "data",
    "analysis",
    "findings",
    "document",
    "render",
    "audit",
    "pipeline",
    "cli",
]


def test_each_layer_imports_only_from_those_before_it():
    for index, layer in enumerate(LAYERS):
        for path in (ROOT / "reportgen" / layer).rglob("*.py"):
            imported = set(re.findall(r"(?:from|import) reportgen\.(\w+)", path.read_text("utf-8")))
            assert not imported & set(LAYERS[index + 1 :]), path


def test_html_and_json_load_no_heavy_library(tmp_path):
    script = "import sys, reportgen; reportgen.build(*sys.argv[1:], 'html,json'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, SPECS / "oswego.yaml", tmp_path], env=ENVIRONMENT)
    heavy = {"pandas", "matplotlib", "weasyprint", "pyarrow", "scipy.stats", "scipy.special"}
    assert not heavy & set(loaded.decode().split())
