"""Every C++ block in the manual is an excerpt of a file that the build compiles."""

import os
import re
import unittest
from pathlib import Path

ROOT = Path(os.environ.get("XDGFIT_SOURCE", Path(__file__).parents[2]))
BLOCK = re.compile(r"^[ \t]*```(?:cpp|c\+\+)[ \t]*\n(.*?)^[ \t]*```", re.MULTILINE | re.DOTALL)
NOT_COMPILED = {"compile_fail", "data", "fuzz"}


def unindented(text):
    """The lines without their indentation, each between two newlines."""
    return "\n" + "".join(line.strip() + "\n" for line in text.strip().splitlines())


def compiled_sources():
    return [unindented(path.read_text(encoding="utf-8"))
            for folder in ("examples", "tests") for path in (ROOT / folder).rglob("*.[ch]pp")
            if NOT_COMPILED.isdisjoint(path.relative_to(ROOT).parts)]


class Docs(unittest.TestCase):
    def test_code_blocks_are_compiled(self):
        sources = compiled_sources()
        for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]:
            text = page.read_text(encoding="utf-8")
            for block in BLOCK.finditer(text):
                with self.subTest(page=page.name, line=text.count("\n", 0, block.start()) + 1):
                    code = unindented(block[1])
                    self.assertTrue(any(code in source for source in sources),
                                    f"no file in examples/ or tests/ holds:\n{block[1]}")


if __name__ == "__main__":
    unittest.main()
