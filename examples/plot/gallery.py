"""The README's figure, from the folders that ./dev demo fills."""
from body_3d import triangles
from field import draw_field
from results import FITTED, columns, drawing, save, subplots

if __name__ == "__main__":
    figure, (left, middle, right) = subplots(1, 3, (12, 3.6),
                                             gridspec_kw={"width_ratios": [1, 0.9, 1.5]})
    solid = figure.add_subplot(left.get_subplotspec(), projection="3d")
    left.remove()
    drawing.draw_solid(solid, triangles("apollo/wall.vtu"), triangles("apollo/fronts.vtu"),
                       "pressure")
    solid.set_title("Apollo in trim, and its shock")
    solid.set_axis_off()
    solid.set_box_aspect(solid.get_box_aspect(), zoom=1.22)
    radius, heating = columns("heating/wall.csv", "y", "heat_flux")
    middle.plot(radius, [flux / 1e3 for flux in heating], color=FITTED)
    middle.set(title="A capsule in hot air, at 6 km/s", xlabel="radius in m",
               ylabel="heat flux in kW/m²", ylim=(0, None))
    draw_field(right, "mach", "Mach number", frame=False, case="reflection")
    right.set_title("Mach reflection")
    save(figure, "gallery")
