"""The heating of a capsule's nose along an entry, with air in equilibrium."""
import xdgfit

# Altitude in km, speed in m/s, and the standard atmosphere's pressure in Pa and temperature in K.
TRAJECTORY = [(70, 7400, 5.22, 219.6), (60, 6600, 21.96, 247.0), (50, 4700, 79.78, 270.7)]

if __name__ == "__main__":
    capsule = xdgfit.capsule(nose_radius=1.2, base_radius=0.5, shoulder_radius=0.05)
    for altitude, speed, pressure, temperature in TRAJECTORY:
        flow = xdgfit.fit(capsule, gas="equilibrium", speed=speed, pressure=pressure,
                          temperature=temperature, viscous=True, wall_temperature=1500)
        heat = flow.measure("stagnation_heat_flux")
        print(f"{altitude} km: {heat.value / 1e3:.0f} +- {heat.error / 1e3:.0f} kW/m2")
