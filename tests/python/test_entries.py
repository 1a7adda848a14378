"""Vehicles that enter the atmospheres of Earth and Mars. XDGFIT_SWEEP=100 runs the whole sweep."""
import os
import random
import unittest

from programs import run


def entry(seed):
    """The flags of a gas in its stream, and those of a body."""
    dice = random.Random(seed)
    reacting = seed % 3 == 2
    mixture = "air5" if reacting else ("air13", "mars")[seed % 3]
    gas = (f"--gas {'reacting' if reacting else 'equilibrium'} --mixture {mixture}"
           f" --speed {dice.uniform(2000, 8000 if reacting else 12000):.0f}"
           f" --pressure {10 ** dice.uniform(0, 4):.4g} --temperature {dice.uniform(50, 300):.0f}")
    bodies = ("sphere", "capsule",
              f"sphere-cone --angle {dice.uniform(5, 30):.0f} --length {dice.uniform(2, 6):.1f}",
              f"sphere-cone --angle {dice.uniform(45, 70):.0f} --length {dice.uniform(0.5, 1):.2f}")
    body = bodies[int(4 * dice.random())]
    return gas, f"--body {body} --radius {10 ** dice.uniform(-1, 0.3):.2f}"


class Entries(unittest.TestCase):
    def check_nose(self, gas, result):
        """The gas on the axis passes a normal shock, and comes to rest without loss."""
        stream = float(gas.split("--pressure ")[1].split()[0])
        exact = run("hot_shock " + gas)["total_pressure"] / stream
        self.assertLess(abs(result["stagnation_pressure"] - exact),
                        result["errors"]["stagnation_pressure"], gas)

    def test_ram_c(self):
        """The nose has about the pressure of the stream's whole momentum."""
        result = run("blunt_body --body sphere-cone --angle 9 --length 8.5 --radius 0.1524"
                     " --gas reacting --speed 7650 --pressure 19.7 --temperature 244"
                     " --accuracy 1e-2")
        self.assertAlmostEqual(result["stagnation_pressure"] * 288 * 244 / 7650 ** 2, 0.96,
                               delta=0.02)

    def test_mars_capsule(self):
        gas = "--gas equilibrium --mixture mars --speed 5262 --pressure 30 --temperature 200"
        result = run(f"blunt_body --body sphere-cone --angle 70 --length 0.7 --accuracy 1e-2 {gas}")
        self.check_nose(gas, result)
        # Newton's rule gives 1.77, and a sharp cone a little more.
        self.assertAlmostEqual(result["drag_coefficient"], 1.79, delta=0.03)

    def test_sweep(self):
        count = int(os.environ.get("XDGFIT_SWEEP", 3))
        failed = []
        for seed in range(count):
            gas, body = entry(seed)
            try:
                result = run(f"blunt_body {gas} {body} --accuracy 1e-2 --max-seconds 60")
            except AssertionError:
                failed.append(f"{gas} {body}")
                continue
            if "equilibrium" in gas:
                self.check_nose(gas, result)
        self.assertLessEqual(len(failed), count // 20, failed)


if __name__ == "__main__":
    unittest.main()
