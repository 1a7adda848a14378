"""The final profile, and the x-t diagram of the fronts."""
from results import CAPTURED, FITTED, FRONT, save, subplots, table

if __name__ == "__main__":
    figure, (above, below) = subplots(2, 1, (7, 7), sharex=True)
    profile = table("profile.csv")
    name = list(profile[0])[1]
    above.plot([float(row["x"]) for row in profile], [float(row[name]) for row in profile],
               color=FITTED)
    above.set_ylabel(name)
    for kind, colour in (("shock", FRONT), ("contact", FITTED), ("fan_edge", CAPTURED)):
        points = [row for row in table("paths.csv") if row["kind"] == kind]
        if points:
            below.plot([float(row["position"]) for row in points],
                       [float(row["time"]) for row in points], ".", markersize=2, color=colour,
                       label=kind.replace("_", " "))
    below.set(xlabel="x", ylabel="t")
    below.legend(markerscale=5)
    save(figure, "moving_shock")
