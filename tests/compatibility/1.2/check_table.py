"""Runs sphere_table.toml through the command line, and checks the table against theory."""
import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path

case = Path(__file__).with_name("sphere_table.toml")

# A fresh folder, since the command keeps the finished rows of a table that it finds.
with tempfile.TemporaryDirectory() as folder:
    table = Path(folder) / "table.csv"
    subprocess.run([sys.executable, "-m", "xdgfit", "run", case, "--out", table], check=True)
    rows = list(csv.DictReader(table.read_text().splitlines()))

agrees = [float(row["mach"]) for row in rows] == [3, 5, 8, 12]
for row in rows:
    mach = float(row["mach"])
    pressure, bar = float(row["stagnation_pressure"]), float(row["stagnation_pressure_error"])
    drag, standoff = float(row["drag_coefficient"]), float(row["standoff"])

    # Rayleigh's pitot pressure is exact, so it must lie within the error bar.
    pitot = (1.2 * mach**2) ** 3.5 * (6 / (7 * mach**2 - 1)) ** 2.5
    # Modified Newtonian drag and Billig's stand-off are approximate.
    newtonian = 0.5 * (pitot - 1) / (0.7 * mach**2)
    billig = 0.143 * math.exp(3.24 / mach**2)

    print(f"Mach {mach:g}: pitot {pressure:.4f} +- {bar:g} ({pitot:.4f}), "
          f"drag {drag:.4f} ({newtonian:.4f}), stand-off {standoff:.4f} ({billig:.4f})")
    agrees &= row["status"] == "converged" and abs(pressure - pitot) <= bar <= 1e-3 * pitot
    agrees &= abs(drag / newtonian - 1) < 0.06 and abs(standoff / billig - 1) < 0.1

sys.exit(0 if agrees else 1)
