"""The manual agrees with the code: its C++ blocks, its links and the messages that it quotes."""

import os
import re
import unittest
from pathlib import Path

ROOT = Path(os.environ.get("XDGFIT_SOURCE", Path(__file__).parents[2]))
BLOCK = re.compile(r"^[ \t]*```(?:cpp|c\+\+)[ \t]*\n(.*?)^[ \t]*```", re.MULTILINE | re.DOTALL)
NOT_COMPILED = {"compile_fail", "data", "fuzz"}
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("examples/*.md"), *ROOT.glob("docs/**/*.md")])


def unindented(text):
    """The lines without their indentation, each between two newlines."""
    return "\n" + "".join(line.strip() + "\n" for line in text.strip().splitlines())


def compiled_sources():
    return [unindented(path.read_text(encoding="utf-8"))
            for folder in ("examples", "tests") for path in (ROOT / folder).rglob("*.[ch]pp")
            if NOT_COMPILED.isdisjoint(path.relative_to(ROOT).parts)]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


class Docs(unittest.TestCase):
    def test_code_blocks_are_compiled(self):
        sources = compiled_sources()
        for page in PAGES:
            text = page.read_text(encoding="utf-8")
            for block in BLOCK.finditer(text):
                with self.subTest(page=page.name, line=text.count("\n", 0, block.start()) + 1):
                    code = unindented(block[1])
                    self.assertTrue(any(code in source for source in sources),
                                    f"no file in examples/ or tests/ holds:\n{block[1]}")

    def test_links_lead_somewhere(self):
        for page in PAGES:
            prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
            for path, anchor in re.findall(r"\]\(([\w./]*)(?:#([\w-]+))?\)", prose):
                with self.subTest(page=page.name, path=path, anchor=anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_failures_page(self):
        headers = ROOT / "include" / "xdgfit"
        page = (ROOT / "docs" / "reference" / "failures.md").read_text(encoding="utf-8")
        statuses = (headers / "core" / "status.hpp").read_text(encoding="utf-8")
        for status in re.findall(r"^  (\w+), +///", statuses, re.MULTILINE):
            self.assertIn(f"`{status}`", page)
        code = "".join(path.read_text(encoding="utf-8") for path in headers.rglob("*.hpp"))
        code = re.sub(r'"\s+"|//.*', "", code)
        for words in re.findall(r'"([^"]+)"', page):
            with self.subTest(words=words):
                self.assertTrue(words in code, "no message has these words")


if __name__ == "__main__":
    unittest.main()
