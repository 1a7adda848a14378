"""Each part of the library includes only the parts before it."""

import os
import re
import unittest
from pathlib import Path

ROOT = Path(os.environ.get("XDGFIT_SOURCE", Path(__file__).parents[2])) / "include" / "xdgfit"
LAYERS = [
    "core", "physics", "gases", "flux", "geometry", "space", "assembly", "linear",
    "problem.hpp options.hpp summary.hpp samples.hpp", "discrete", "solution.hpp", "outputs",
    "aerodynamics.hpp result.hpp", "integrators", "indicators", "run", "detect", "predict",
    "steady", "unsteady", "open", "fitting", "shock_fitter.hpp", "io",
    "compiled.hpp", "xdgfit.hpp", "gases.hpp", "three_d.hpp", "petsc", "petsc.hpp",
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer.split()}
INCLUDE = re.compile(r'^\s*#\s*include\s*(?:"([^"]+)"|<(xdgfit/[^>]+)>)', re.MULTILINE)


class Layers(unittest.TestCase):
    def test_includes_point_backwards(self):
        headers = sorted(ROOT.rglob("*.hpp"))
        self.assertTrue(headers)
        for header in headers:
            name = header.relative_to(ROOT)
            with self.subTest(header=str(name)):
                self.assertIn(name.parts[0], RANK, "the header belongs to no layer")
                self.assertNotRegex(header.read_text(encoding="utf-8"), r"namespace xdgfit::detail",
                                    "open XDGFIT_DETAIL, which holds the instruction set")
                for quoted, angled in INCLUDE.findall(header.read_text(encoding="utf-8")):
                    included = quoted or angled
                    top, _, rest = included.partition("/")
                    self.assertEqual(top, "xdgfit", f"write {included} as xdgfit/...")
                    layer = rest.partition("/")[0]
                    self.assertIn(layer, RANK, f"{included} belongs to no layer")
                    self.assertLessEqual(RANK[layer], RANK[name.parts[0]],
                                         f"{included} is in a later layer")


if __name__ == "__main__":
    unittest.main()
