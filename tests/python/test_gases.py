"""The examples with real gases.

The values come from scalar root finding, a stiff ODE solver and Chebyshev collocation, and for the
detonation from Henrick, Aslam and Powers, J. Comput. Phys. 213 (2006).
"""
import csv
import unittest

from programs import run

SPHERE = "blunt_body --body sphere --speed 4680 --pressure 20000 --temperature 296"
EQUILIBRIUM_STANDOFF = 0.07964928


class HotShock(unittest.TestCase):
    def test_jumps(self):
        for gas, temperature in (("frozen", 8939.9511), ("equilibrium", 5527.3733)):
            result = run(f"hot_shock --gas {gas} --speed 4825 --pressure 666 --temperature 293")
            self.assertAlmostEqual(result["temperature"] / temperature, 1, delta=1e-6)
            self.assertAlmostEqual(sum(result["mass_fractions"].values()), 1)

    def test_relaxation(self):
        for at, temperature in ((1e-5, 8663.400), (1e-4, 7065.140), (1e-3, 5729.817),
                                (1e-2, 5527.382), (1, 5527.3733)):
            result = run("hot_shock --gas reacting --speed 4825 --pressure 666 --temperature 293"
                         f" --at {at}")
            self.assertAlmostEqual(result["temperature"], temperature, delta=0.01)

    def test_slow_reactions_keep_their_rates(self):
        loose, tight = (run(f"hot_shock --gas reacting --speed 2200 --at 1 --accuracy {accuracy}")
                        ["mass_fractions"]["NO"] for accuracy in (1e-5, 1e-9))
        self.assertAlmostEqual(loose / tight, 1, delta=1e-3)

    def test_messages(self):
        self.assertIn("20000 K", run("hot_shock --gas frozen --speed 11000", 2)["message"])
        self.assertIn("speed of sound", run("hot_shock --speed 300", 2)["message"])
        self.assertIn("air5", run("hot_shock --gas reacting --mixture mars", 2)["message"])


class BluntBody(unittest.TestCase):
    def test_equilibrium(self):
        result = run(SPHERE + " --gas equilibrium --accuracy 1e-4 --out hot")
        self.assertAlmostEqual(result["standoff"], EQUILIBRIUM_STANDOFF, delta=2e-6)
        self.assertAlmostEqual(result["stagnation_pressure"] * 20000 / 4898867, 1, delta=1e-4)
        again = run(SPHERE + " --gas equilibrium --accuracy 1e-4 --from hot/solution.xdg")
        self.assertLess(again["iterations"], 3)

    def test_limits_of_reacting_air(self):
        coarse = " --order 2 --spacing 0.2"
        frozen = run(SPHERE + coarse + " --gas frozen")["standoff"]
        for radius, standoff in ((1e-7, frozen), (1e4, EQUILIBRIUM_STANDOFF)):
            result = run(SPHERE + coarse + f" --gas reacting --radius {radius}")
            self.assertAlmostEqual(result["standoff"] / standoff, 1, delta=0.01)

    def test_entry(self):
        for mixture, speed in (("air13", 11000), ("mars", 5000)):
            flags = (f" --gas equilibrium --mixture {mixture} --speed {speed} --pressure 20"
                     " --temperature 240")
            result = run("blunt_body --body sphere-cone --angle 70 --length 0.5" + flags)
            # Behind so strong a shock the total pressure is close to the stream's momentum flux.
            self.assertAlmostEqual(
                result["stagnation_pressure"] * 20 / run("hot_shock" + flags)["pressure"], 1.03,
                delta=0.015)

    def test_range(self):
        result = run("blunt_body --body sphere --gas frozen --speed 8500 --order 2", 1)
        self.assertEqual(result["status"], "out_of_range")
        self.assertIn("1 to 20000 K", result["message"])


class Moving(unittest.TestCase):
    def test_detonation(self):
        result = run("detonation")
        self.assertAlmostEqual(result["growth_rate"], 0.03710, delta=1e-4)
        self.assertAlmostEqual(result["frequency"], 0.52215, delta=1e-4)

    def test_two_materials(self):
        for flags, time, pressure, contact, shock in (
                ("", 1.5e-4, 14190477.21, 482.6104121, 583.9276095),
                ("--left 1,0,1,1.4,0 --right 0.125,0,0.1,1.6,0", 0.2, 0.3116806797, 0.9075891891,
                 1.865872201)):
            fronts = run(f"moving_shock --case two-materials {flags} --time {time} --out two")
            found = [front["position"] for front in fronts["fronts"][-2:]]
            self.assertAlmostEqual(found[0], 0.5 + contact * time, delta=1e-6)
            self.assertAlmostEqual(found[1], 0.5 + shock * time, delta=1e-6)
            with open("two/profile.csv", encoding="utf-8") as file:
                near = [float(row["pressure"]) for row in csv.DictReader(file)
                        if abs(float(row["x"]) - found[0]) < 0.014]
            self.assertLess(max(abs(p / pressure - 1) for p in near), 1e-6)


if __name__ == "__main__":
    unittest.main()
