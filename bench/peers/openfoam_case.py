"""Writes an OpenFOAM case on one structured block, in a stream with rho = 1.4 and p = T = 1."""

import math
from pathlib import Path

from openfoam_flows import GAMMA, Flow

CONTROL = """
application rhoCentralFoam;
startFrom startTime; startTime 0; stopAt endTime; endTime {end};
deltaT 1e-4; adjustTimeStep yes; maxCo {courant}; maxDeltaT 1;
writeControl adjustableRunTime; writeInterval {end};
writeFormat ascii; writePrecision 12; runTimeModifiable false;
"""

SCHEMES = """
fluxScheme Kurganov;
ddtSchemes { default Euler; }
gradSchemes { default Gauss linear; }
divSchemes { default none; div(tauMC) Gauss linear; }
laplacianSchemes { default Gauss linear corrected; }
snGradSchemes { default corrected; }
interpolationSchemes {
  default linear;
  reconstruct(rho) vanLeer; reconstruct(U) vanLeerV; reconstruct(T) vanLeer;
}
"""

SOLUTION = 'solvers { "rho.*" { solver diagonal; } }'

# This molar mass makes the gas constant 1 / 1.4, so the free stream's speed of sound is 1.
GAS = """
thermoType {
  type hePsiThermo; mixture pureMixture; specie specie; equationOfState perfectGas;
  thermo hConst; energy sensibleInternalEnergy; transport const;
}
mixture {
  specie { molWeight 11640.2580931; }
  thermodynamics { Cp 2.5; Hf 0; }
  transport { mu 0; Pr 1; }
}
"""


def box(flow: Flow) -> str:
    """A block with the flow's numbers of cells and its patches. `place_nodes` shapes it."""
    rows, columns = (count - 1 for count in flow.nodes.shape[-3:-1])
    layers = flow.nodes.shape[0] - 1 if flow.is_solid else 1
    back, front = ("symmetryPlane", "patch") if flow.is_solid else ("empty", "empty")
    vertices = " ".join(f"({x} {y} {z})" for z in (0, 1)
                        for x, y in ((0, 0), (1, 0), (1, 1), (0, 1)))
    end, top = "(1 2 6 5)", "(3 7 6 2)"
    return f"""
vertices ({vertices});
blocks (hex (0 1 2 3 4 5 6 7) ({columns} {rows} {layers}) simpleGrading (1 1 1));
edges ();
boundary (
  inflow {{ type patch; faces ((0 4 7 3)); }}
  outflow {{ type patch; faces ({top if flow.blunt else end}); }}
  body {{ type wall; faces ({end if flow.blunt else top}); }}
  axis {{ type symmetryPlane; faces ((0 1 5 4)); }}
  back {{ type {back}; faces ((0 3 2 1)); }}
  front {{ type {front}; faces ((4 5 6 7)); }}
);
"""


def place_nodes(folder: Path, flow: Flow) -> None:
    """Moves the nodes of blockMesh's box. An axisymmetric flow gets a wedge of two degrees."""
    half_angle = math.radians(1)
    if flow.is_solid:
        points = [f"({x!r} {y!r} {z!r})" for x, y, z in flow.nodes.reshape(-1, 3).tolist()]
    else:
        points = [f"({x!r} {y * math.cos(half_angle)!r} {side * y * math.sin(half_angle)!r})"
                  if flow.axisymmetric else f"({x!r} {y!r} {side / 2})"
                  for side in (-1, 1) for x, y in flow.nodes.reshape(-1, 2).tolist()]
    mesh = folder / "constant/polyMesh"
    write_file(mesh / "points", "vectorField", "\n".join([str(len(points)), "(", *points, ")"]))
    if flow.axisymmetric:
        (mesh / "boundary").write_text((mesh / "boundary").read_text().replace("empty", "wedge"))


def start(flow: Flow, dimensions: str, value: str, shocked: str, on_body: str) -> str:
    """A field with its value in the free stream, and that behind a normal shock."""
    inside = f"uniform {value}"
    if flow.shocked is not None:
        kind = "vector" if value.startswith("(") else "scalar"
        values = [shocked if behind else value for behind in flow.shocked.flat]
        inside = f"nonuniform List<{kind}> {len(values)} ({' '.join(values)})"
    planar = "wedge" if flow.axisymmetric else "empty"
    back, front = ("symmetryPlane", "zeroGradient") if flow.is_solid else (planar, planar)
    return f"""
dimensions [{dimensions} 0 0 0];
internalField {inside};
boundaryField {{
  inflow {{ type fixedValue; value uniform {value}; }}
  outflow {{ type zeroGradient; }}
  body {{ type {on_body}; }}
  axis {{ type symmetryPlane; }}
  back {{ type {back}; }}
  front {{ type {front}; }}
}}
"""


def write_file(path: Path, kind: str, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}"
    path.write_text(f"{header}\n{text}\n")


def write(folder: Path, flow: Flow) -> None:
    pressure = 1 + 2 * GAMMA / (GAMMA + 1) * (flow.mach**2 - 1)
    volume = (GAMMA - 1 + 2 / flow.mach**2) / (GAMMA + 1)
    files = [
        ("system/controlDict", "dictionary",
         CONTROL.format(end=flow.end_time, courant=flow.courant)),
        ("system/fvSchemes", "dictionary", SCHEMES),
        ("system/fvSolution", "dictionary", SOLUTION),
        ("system/blockMeshDict", "dictionary", box(flow)),
        ("constant/thermophysicalProperties", "dictionary", GAS),
        ("constant/turbulenceProperties", "dictionary", "simulationType laminar;"),
        ("0/p", "volScalarField", start(flow, "1 -1 -2 0", "1", f"{pressure}", "zeroGradient")),
        ("0/T", "volScalarField",
         start(flow, "0 0 0 1", "1", f"{pressure * volume}", "zeroGradient")),
        ("0/U", "volVectorField",
         start(flow, "0 1 -1 0", f"({flow.mach} 0 0)", f"({flow.mach * volume} 0 0)", "slip")),
    ]
    for name, kind, text in files:
        write_file(folder / name, kind, text)
