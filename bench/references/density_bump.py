"""Prints where a Mach 3 shock is at t = 1.8, after it has left x = -4 and crossed the density
1 + 0.2 exp(-4 x^2) at p = 1. The method shares nothing with xdgfit: Chebyshev collocation between
the shock and the uniform gas behind its waves, with Runge-Kutta steps.

The digits that stay the same from one line to the next are settled. Gamma is 1.4.
"""

import math

import numpy as np

from blunt_body import GAMMA, Array, chebyshev

SPEED = 3 * math.sqrt(GAMMA)
# Until then the density ahead differs from 1 by less than 1e-13.
START = 1.3 / SPEED
END = 1.8
REAR = -3.0  # The gas behind the shock is supersonic, so nothing reaches this place.


def ahead(x: float) -> tuple[float, float]:
    """The density and its slope."""
    bump = 0.2 * math.exp(-4 * x * x)
    return 1 + bump, -8 * x * bump


def behind(density: complex, speed: complex) -> Array:
    """Density, velocity and pressure."""
    velocity = 2 / (GAMMA + 1) * (speed - GAMMA / (density * speed))
    flow = density * speed
    return np.array([flow / (speed - velocity), velocity, 1 + flow * velocity])


def rates(y: Array, share: Array, matrix: Array) -> Array:
    """Of the three fields, then of the shock's place and speed."""
    (rho, u, p), (place, speed) = y[:-2].reshape(3, -1), y[-2:]
    rho_x, u_x, p_x = y[:-2].reshape(3, -1) @ matrix.T / (place - REAR)
    drift = u - share * speed
    fields = -np.array([drift * rho_x + rho * u_x, drift * u_x + p_x / rho,
                        drift * p_x + GAMMA * p * u_x])
    # The sound wave that overtakes the shock sets its acceleration.
    density, slope = ahead(place)
    by_place = behind(density + 1e-30j * slope * speed, speed).imag / 1e-30
    by_speed = behind(density, speed + 1e-30j).imag / 1e-30
    wave = np.array([0, math.sqrt(GAMMA * p[-1] * rho[-1]), 1])
    acceleration = wave @ (fields[:, -1] - by_place) / (wave @ by_speed)
    fields[:, -1] = by_place + acceleration * by_speed
    fields[:, 0] = 0
    return np.concatenate([fields.ravel(), [speed, acceleration]])


def shock_at_end(n: int) -> float:
    x, matrix = chebyshev(n)
    grid = (1 + x) / 2, 2 * matrix
    y = np.concatenate([np.repeat(behind(1, SPEED), n), [-4 + SPEED * START, SPEED]])
    time = START
    while time < END:
        dt = min(1.5 * (y[-2] - REAR) / n**2, END - time)
        a = rates(y, *grid)
        b = rates(y + dt / 2 * a, *grid)
        c = rates(y + dt / 2 * b, *grid)
        y = y + dt / 6 * (a + 2 * b + 2 * c + rates(y + dt * c, *grid))
        time += dt
    return float(y[-2])


if __name__ == "__main__":
    for nodes in (80, 120, 160):
        print(f"{nodes:3} nodes: the shock is at {shock_at_end(nodes):.12f}", flush=True)
