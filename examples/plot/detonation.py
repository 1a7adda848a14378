"""The detonation's last profile, and the speed of its shock."""
from results import FITTED, FRONT, columns, save, subplots

if __name__ == "__main__":
    figure, (above, below) = subplots(2, 1, (7, 6))
    above.plot(*columns("profile.csv", "x", "pressure"), color=FITTED)
    above.set(xlabel="x", ylabel="pressure")
    below.plot(*columns("speeds.csv", "time", "speed"), color=FRONT)
    below.set(xlabel="t", ylabel="speed of the shock")
    save(figure, "detonation")
