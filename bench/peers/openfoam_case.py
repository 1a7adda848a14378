"""Writes the OpenFOAM case: a cylinder of radius 1 in a stream with rho = 1.4 and p = T = 1."""

import math
from pathlib import Path

GAMMA = 1.4
MACH = 4
END_TIME = 12
# Semi-axes of the elliptic inflow boundary. The shock crosses the axes at 1.54 and about 2.9.
UPSTREAM, ACROSS = 1.8, 3.6

CONTROL = f"""
application rhoCentralFoam;
startFrom startTime; startTime 0; stopAt endTime; endTime {END_TIME};
deltaT 1e-4; adjustTimeStep yes; maxCo 0.5; maxDeltaT 1;
writeControl adjustableRunTime; writeInterval {END_TIME};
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


def mesh(radial: int, around: int) -> str:
    """One block, whose first index runs from the inflow to the body and second from the axis."""
    corners = [(-UPSTREAM, 0), (-1, 0), (0, 1), (0, ACROSS)]
    vertices = " ".join(f"({x} {y} {z})" for z in (-0.5, 0.5) for x, y in corners)
    angles = [math.pi / 2 * k / 1000 for k in range(1, 1000)]
    edges = ""
    for first, z in ((0, -0.5), (4, 0.5)):
        ellipse = "\n".join(f"({-UPSTREAM * math.cos(a)} {ACROSS * math.sin(a)} {z})"
                            for a in angles)
        edges += f"polyLine {first} {first + 3} ({ellipse})\n"
        edges += f"arc {first + 1} {first + 2} ({-math.sqrt(0.5)} {math.sqrt(0.5)} {z})\n"
    return f"""
vertices ({vertices});
blocks (hex (0 1 2 3 4 5 6 7) ({radial} {around} 1) simpleGrading (1 1 1));
edges ({edges});
boundary (
  inflow {{ type patch; faces ((0 4 7 3)); }}
  outflow {{ type patch; faces ((3 7 6 2)); }}
  body {{ type wall; faces ((1 2 6 5)); }}
  axis {{ type symmetryPlane; faces ((0 1 5 4)); }}
  sides {{ type empty; faces ((0 3 2 1) (4 5 6 7)); }}
);
"""


def free_stream(dimensions: str, value: str, on_body: str) -> str:
    return f"""
dimensions [{dimensions} 0 0 0];
internalField uniform {value};
boundaryField {{
  inflow {{ type fixedValue; value uniform {value}; }}
  outflow {{ type zeroGradient; }}
  body {{ type {on_body}; }}
  axis {{ type symmetryPlane; }}
  sides {{ type empty; }}
}}
"""


def write(folder: Path, radial: int, around: int) -> None:
    files = [
        ("system/controlDict", "dictionary", CONTROL),
        ("system/fvSchemes", "dictionary", SCHEMES),
        ("system/fvSolution", "dictionary", SOLUTION),
        ("system/blockMeshDict", "dictionary", mesh(radial, around)),
        ("constant/thermophysicalProperties", "dictionary", GAS),
        ("constant/turbulenceProperties", "dictionary", "simulationType laminar;"),
        ("0/p", "volScalarField", free_stream("1 -1 -2 0", "1", "zeroGradient")),
        ("0/T", "volScalarField", free_stream("0 0 0 1", "1", "zeroGradient")),
        ("0/U", "volVectorField", free_stream("0 1 -1 0", f"({MACH} 0 0)", "slip")),
    ]
    for name, kind, text in files:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}"
        path.write_text(f"{header}\n{text}\n")
