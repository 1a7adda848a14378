"""Steady fits from Python. The sphere's values are those of a Chebyshev collocation."""
import json
import math
import os
import pickle
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest

import xdgfit

STANDOFF, DRAG, PITOT = 0.1397899793, 0.8773002, 82.8654779


@pytest.fixture(name="flow", scope="module")
def sphere_at_mach_8():
    return xdgfit.fit(xdgfit.sphere(radius=1), mach=8, accuracy=1e-5)


def test_the_bars_hold(flow):
    assert abs(flow.drag - DRAG) < flow.errors.drag + 1e-6 < 1.1e-5
    assert abs(flow.standoff - STANDOFF) < flow.errors.standoff
    assert abs(flow.stagnation_pressure - PITOT) < flow.errors.stagnation_pressure
    assert max(flow.enthalpy_errors()) < 1e-5
    assert repr(flow) == f"<Flow 2D, degree 3, {flow.unknowns} unknowns, converged>"


def test_the_numbers_are_those_of_the_example(flow):
    program = os.path.join(os.environ["XDGFIT_EXAMPLES"], "blunt_body")
    keys = json.loads(subprocess.check_output(
        [program, *"--body sphere --mach 8 --accuracy 1e-5 --json".split()]))
    assert flow.drag == pytest.approx(keys["drag_coefficient"], abs=flow.errors.drag)
    assert flow.standoff == pytest.approx(keys["standoff"], abs=flow.errors.standoff)


def test_si_units_change_no_coefficient():
    flow = xdgfit.fit(xdgfit.sphere(0.05), speed=8 * math.sqrt(1.4 * 287.05 * 220), pressure=500,
                      temperature=220, accuracy=1e-4)
    assert flow.standoff / 0.05 == pytest.approx(STANDOFF, rel=1e-4)
    assert flow.wall(at=(-0.05, 0))["temperature"] == pytest.approx(220 * 13.8, rel=1e-3)


def test_sampling_keeps_the_shape_of_its_points(flow):
    points = numpy.array([[[-1.3, 0.1], [0.0, 0.5]], [[-1.0, 0.0], [math.nan, 0.0]]])
    values = flow.sample(points[::-1], "mach", "total_pressure")
    assert values["mach"][1, 0] == pytest.approx(8)
    assert values["total_pressure"][0, 0] == pytest.approx(PITOT, rel=1e-4)
    assert numpy.isnan(values["mach"][:, 1]).all()
    assert flow.sample(numpy.empty((0, 2)))["density"].shape == (0,)


def test_many_points_read_as_few_do(flow):
    points = numpy.random.default_rng(1).uniform((-1.6, -0.1), (0.1, 1.8), (60000, 2))
    few = [flow.sample(part, "density")["density"] for part in numpy.split(points, 2)]
    numpy.testing.assert_array_equal(flow.sample(points)["density"], numpy.concatenate(few))


def test_the_wall_adds_up_to_the_drag(flow):
    wall = flow.wall()
    force = ((wall["pressure"] - 1) * wall["normal_x"] * wall["area"]).sum()
    assert force / (0.7 * 64 * math.pi) == pytest.approx(DRAG, abs=1e-5)
    (shock,) = flow.fronts
    assert shock.points[:, 0].min() == pytest.approx(-1 - STANDOFF, abs=1e-5)


def test_pickles_and_checkpoints(flow, tmp_path):
    copy = pickle.loads(pickle.dumps(flow))
    assert (copy.loads, copy.outputs, copy.summary) == (flow.loads, flow.outputs, flow.summary)
    assert copy.measure("pressure", (-1.05, 0.2)) == flow.measure("pressure", (-1.05, 0.2))
    flow.save(tmp_path / "sphere.xdg")
    again = xdgfit.fit(flow.problem, accuracy=1e-5,
                       start=xdgfit.load_checkpoint(tmp_path / "sphere.xdg"))
    assert again.summary.iterations <= 1
    flow.write_vtk(tmp_path / "wall.vtu", "wall")
    assert "pressure" in (tmp_path / "wall.vtu").read_text()


def test_a_function_as_a_shape():
    body = xdgfit.level_set(lambda x, y: math.hypot(x, y) - 1, [(-1.5, -1.2), (1.2, 1.2)],
                            axisymmetric=True)
    flow = pickle.loads(pickle.dumps(xdgfit.fit(body, mach=8, accuracy=1e-4)))
    assert abs(flow.standoff - STANDOFF) < flow.errors.standoff
    with pytest.raises(ValueError, match="no problem"):
        flow.measure("pressure", (-1.05, 0))


def test_another_solvers_arrays_as_a_start(flow):
    points = numpy.dstack(numpy.meshgrid(numpy.linspace(-1.4, 0, 60), numpy.linspace(0, 1.8, 70)))
    values = flow.sample(points) | {"x": points[..., 0], "y": points[..., 1]}
    start = {name: own[numpy.isfinite(values["mach"])] for name, own in values.items()}
    assert xdgfit.fit(flow.problem, start=start).standoff == pytest.approx(STANDOFF, rel=1e-2)


def test_a_sphere_at_incidence_is_solved_in_3d():
    flow = xdgfit.fit(xdgfit.sphere(), mach=8, incidence=20, accuracy=1e-2)
    assert flow.dimension == 3
    assert abs(flow.drag - DRAG) < flow.errors.drag < 1e-2
    assert len(flow.plot().figure.axes) == 2


def test_a_cones_drag_and_its_derivative():
    def cone(parameters):
        return xdgfit.body_in_stream(xdgfit.cone(parameters[0]), mach=3)

    below, flow, above = (xdgfit.fit(cone([angle]), accuracy=1e-6) for angle in (14.9, 15, 15.1))
    assert flow.standoff == 0
    assert xdgfit.sensitivities(flow, cone, [15])[0, 0] == pytest.approx(
        (above.drag - below.drag) / 0.2, rel=1e-3)


def test_hot_air():
    flow = xdgfit.fit(xdgfit.sphere(), gas="equilibrium", speed=4680, pressure=20000,
                      temperature=296, accuracy=1e-4)
    assert flow.standoff == pytest.approx(0.07964928, abs=1e-5)
    nose = pickle.loads(pickle.dumps(flow)).sample([-1.01, 0])
    assert sum(own for name, own in nose.items() if "fraction" in name) == pytest.approx(1)


def test_slow_reactions_leave_the_gas_frozen():
    flow = xdgfit.fit(xdgfit.sphere(1e-7), gas="reacting", speed=4680, pressure=20000, degree=2)
    assert flow.standoff / 1e-7 == pytest.approx(0.099217, rel=1e-2)


def test_heating():
    """Against Fay and Riddell's correlation, which is good to several per cent."""
    flow = xdgfit.fit(xdgfit.sphere(0.1), mach=5, pressure=1000, temperature=100, viscous=True,
                      wall_temperature=300)
    hot, pitot = 600, 32653
    edge, wall = (pitot / (287.05 * t) * 1.458e-6 * t ** 1.5 / (t + 110.4) for t in (hot, 300))
    gradient = math.sqrt(2 * (pitot - 1000) * 287.05 * hot / pitot) / 0.1
    heat = 0.763 * 0.72 ** -0.6 * edge ** 0.4 * wall ** 0.1 * math.sqrt(gradient) * 1004.7 * 300
    assert flow.stagnation_heat_flux == pytest.approx(heat, rel=0.08)
    assert flow.errors.stagnation_heat_flux < 0.011 * heat
    assert flow.measure("stagnation_heat_flux").value == pytest.approx(flow.stagnation_heat_flux)
    assert len(flow.plot(cells=True).figure.axes) == 4


def test_a_nozzle_in_1d_and_in_2d():
    def height(x):
        return 1 - 0.4 * math.exp(-(x - 2.2) ** 2 / 2)

    ends = xdgfit.total_conditions(xdgfit.State(1.4, 0, 1)), xdgfit.back_pressure(0.7)
    line = xdgfit.fit(xdgfit.on_grid((0, 6, 40), left=ends[0], right=ends[1], area=height,
                                     initial=xdgfit.State(1.4, 0, 1)), accuracy=1e-6)
    assert line.measure("mass_flow").value == pytest.approx(0.6 * 1.4 / 1.2 ** 3, rel=1e-6)
    plane = xdgfit.fit(xdgfit.flow_in_duct(height, 0, 6, *ends))
    assert [each.kind for each in plane.junctions] == ["foot", "foot"]
    assert plane.measure("shock_position", (3, 0)).value == pytest.approx(
        line.fronts[0].points[0, 0], abs=0.15)


def test_a_reflection_on_your_own_grid():
    ramp = xdgfit.contour([(0.2, 0), (4.2, 4 * math.tan(math.radians(10))), (4.2, -1)],
                          corner_angle=0)
    flow = xdgfit.fit(xdgfit.on_grid((0, 2, 20), (0, 1, 10), upstream=xdgfit.State(1.4, 2, 1),
                                     right=xdgfit.supersonic_outflow(), bottom=xdgfit.wall(),
                                     top=xdgfit.wall(), body=ramp), degree=1)
    assert [each.kind for each in flow.junctions][:2] == ["corner", "reflection"]
    assert flow.sample([1, 0.3])["pressure"] == pytest.approx(1.7065786040, rel=1e-9)


def test_threads_share_nothing():
    def drag(mach):
        return xdgfit.fit(xdgfit.sphere(), mach=mach).drag

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(drag, (3, 5))) == [drag(3), drag(5)]


def test_the_figure_shows_the_shock(flow):
    field, wall, _ = flow.plot().figure.axes
    assert [line.get_label() for line in field.lines] == ["shock"]
    assert wall.lines[0].get_ydata().max() == pytest.approx(PITOT, rel=1e-3)


@pytest.mark.parametrize("centre", [[0, 0.5], [0, 0, 0.5]])
def test_the_drag_turns_a_sphere_about_a_centre_above_its_axis(centre):
    own = xdgfit.fit(xdgfit.sphere(), mach=8, moment_centre=centre, reference_length=1)
    assert own.moment == pytest.approx(-0.5 * own.drag)
