"""The README's figure, from the folders that ./dev demo fills."""
from field import draw_field
from moving_shock import draw_paths
from results import save, subplots, table

if __name__ == "__main__":
    figure, (left, middle, right) = subplots(1, 3, (11.5, 3.3),
                                             gridspec_kw={"width_ratios": [0.6, 1.5, 1]})
    draw_field(left, "temperature", "temperature in K", case="capsule")
    left.set_title("Capsule at 7 km/s")
    draw_field(middle, "mach", "Mach number", frame=False, case="reflection")
    middle.set_title("Mach reflection")
    draw_paths(right, table("blast_waves/paths.csv"), 1)
    right.set(title="Two blast waves", xlim=(0, 1))
    save(figure, "gallery")
