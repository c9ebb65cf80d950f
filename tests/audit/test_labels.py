"""A label in a diff is text, whatever it holds."""

import json
import random
import unicodedata

from markdown_it import MarkdownIt

import reportgen
from reportgen.audit.diff import as_markdown
from tests.helpers import typed

PIECES = [
    ">",
    "-",
    "+",
    "*",
    "1.",
    "12)",
    "#",
    "---",
    "    ",
    " ",
    "```",
    "<b>",
    "[x]",
    "(y)",
    "&amp;",
    "\\",
    "_",
    "a",
    "~",
]


def test_every_line_is_one_plain_item_in_markdown():
    generator, parser = random.Random(1), MarkdownIt("commonmark").enable(["table", "strikethrough"])
    for _ in range(1000):
        line = "".join(generator.choices(PIECES, k=generator.randint(1, 4))) + " years: changed"
        tokens = parser.parse(as_markdown({"Counts": [line]}))[3:]
        assert [token.type for token in tokens[:3]] == ["bullet_list_open", "list_item_open", "paragraph_open"], line
        assert [(child.type, child.content) for child in tokens[3].children] == [("text", line.strip())]


def test_control_characters_in_a_stored_label_are_shown_and_not_obeyed(write_spec, tmp_path, cli):
    old = reportgen.build(write_spec(exposures=[typed(1, 2, 3, 4)]), tmp_path / "old", "json").folder
    new = reportgen.build(write_spec(exposures=[typed(9, 2, 3, 4)]), tmp_path / "new", "json").folder
    stored = json.loads((new / "results.json").read_text("utf-8"))
    stored["exposures"][0]["label"] = "a\x1b]0;title\x07\r\n# b\x9b2J\u202e"
    (new / "results.json").write_text(json.dumps(stored))
    for arguments in (("diff", old, new), ("diff", old, new, "--markdown"), ("verify", new)):
        output = cli(*arguments).stdout
        assert {c for c in output if unicodedata.category(c) in ("Cc", "Cf")} == {"\n"}
        assert "x1b" in output and "\n# b" not in output
