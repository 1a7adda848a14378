"""Time-accurate runs and sharpening, on Sod's tube."""
import numpy
import pytest

import xdgfit

LEFT, RIGHT = xdgfit.State(1, 0, 1), xdgfit.State(0.125, 0, 0.1)
SHOCK_SPEED, CONTACT_SPEED = 1.7521557320, 0.9274526200
TUBE = xdgfit.on_grid((0, 1, 50), left=LEFT, right=RIGHT,
                      initial=lambda x: LEFT if x < 0.5 else RIGHT)


def test_the_fronts_move_at_the_exact_speeds():
    flow = xdgfit.advance(TUBE, 0.2, start=xdgfit.advance(TUBE, 0.1))
    *_, contact, shock = flow.fronts
    assert (contact.kind, shock.kind, flow.time) == ("contact", "shock", 0.2)
    assert shock.points[0, 0] == pytest.approx(0.5 + 0.2 * SHOCK_SPEED, abs=1e-5)
    assert contact.speeds[0] == pytest.approx(CONTACT_SPEED, abs=1e-4)
    (path,) = (rows for kind, rows in flow.paths.values() if kind == "shock")
    assert path[:, 1] == pytest.approx(0.5 + SHOCK_SPEED * path[:, 0], abs=1e-5)
    assert len(flow.plot().figure.axes[0].lines) == 1 + len(flow.fronts)


def test_a_smeared_shock_is_sharpened():
    x = numpy.linspace(0.005, 0.995, 100)
    behind = numpy.array([0.2655737117, 0.2655737117 * CONTACT_SPEED,
                          0.3031301781 / 0.4 + 0.2655737117 * CONTACT_SPEED ** 2 / 2])
    share = (1 + numpy.tanh((x[:, None] - 0.6) / 0.015)) / 2
    mass, momentum, energy = (behind + share * (numpy.array([0.125, 0, 0.25]) - behind)).T
    (shock,) = xdgfit.sharpen(x, mass, momentum / mass,
                              0.4 * (energy - momentum ** 2 / (2 * mass))).fronts
    assert shock.points[0, 0] == pytest.approx(0.6, abs=1e-4)
    assert shock.speeds[0] == pytest.approx(SHOCK_SPEED, abs=1e-3)
