"""The nozzle's density, fitted against captured at the same degree on the same grid."""
from results import CAPTURED, FITTED, columns, save, subplots

if __name__ == "__main__":
    figure, axes = subplots(1, 1, (7, 4))
    axes.plot(*columns("captured.csv", "x", "density"), color=CAPTURED, label="captured")
    axes.plot(*columns("profile.csv", "x", "density"), color=FITTED, label="fitted")
    axes.set(xlabel="x", ylabel="density")
    axes.legend()
    save(figure, "nozzle")
