"""Temperature and composition through the shock."""
from results import FITTED, columns, save, subplots, table

if __name__ == "__main__":
    figure, (above, below) = subplots(2, 1, (7, 6), sharex=True)
    above.plot(*columns("profile.csv", "x", "temperature"), color=FITTED)
    above.set_ylabel("temperature in K")
    for name in table("profile.csv")[0]:
        if name.startswith("fraction_"):
            below.plot(*columns("profile.csv", "x", name), label=name.removeprefix("fraction_"))
    below.set(xlabel="x, in units of --at", ylabel="mass fraction")
    below.legend(ncols=2)
    save(figure, "hot_shock")
