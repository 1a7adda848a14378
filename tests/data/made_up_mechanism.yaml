description: |-
  Made-up species and rates: those of made_up_mechanism.inp,
  - in other units, and in each style of YAML.
units: {length: m, quantity: kmol, activation-energy: kJ/mol}

elements:
- {symbol: X, atomic-weight: 10}

phases:
- name: gas
  thermo: ideal-gas
  elements: [{default: [N, E]}, {elements: [X]}]
  species: [N2, N, N2+, E,
    1-X(S)]
  kinetics: gas

species:
- name: N2
  composition: {N: 2}
  thermo:
    model: NASA7
    temperature-ranges: [200.0, 1000.0, 6000.0]
    data:
    - [3.5, 0, 0, 0, 0, -1000, 3]
    - [3.0, 5.0e-04, 0, 0, 0,  # a comment
      -750, 5.95387764]
    note: 'It''s a note: # with marks'
- name: "N"
  composition:
    N: 1
  thermo:
    model: NASA9
    reference-pressure: 1.01325 bar
    temperature-ranges:
      - 200
      - 6000
    data: [[0, 0, 2.5, 0, 0, 0, 0, 2.0e+04, 4]]
- {name: N2+, composition: {N: 2, E: -1},
  thermo: {model: NASA7, temperature-ranges: [200, 6000], data: [[3.5, 0, 0, 0, 0, 3.0e+04, 4]]}}
- name: E
  composition: {E: 1}
  thermo: {model: NASA7, temperature-ranges: [200, 6000], data: [[2.5, 0, 0, 0, 0, -750, -11]]}
- name: 1-X(S)
  composition: {X: 1}
  thermo: {model: NASA7, temperature-ranges: [200, 6000], data: [[2.5, 0, 0, 0, 0, -750, 5]]}

reactions:
- equation: N2 + M <=> 2 N + M  # the first
  type: three-body
  rate-constant: {A: 1.0e+14, b: -1, Ea: 300}
  default-efficiency: 2
  efficiencies: {N: 5, 1-X(S): 1}
- equation: 2 N <=> N2+ + E
  rate-constant: {A: 1.0e+09 cm^3/mol/s, b: 0.5, Ea: 4.0e+04 J/mol}
  duplicate: true
- equation: N + N =>
    N2+ + E
  units: {length: cm, quantity: mol}
  rate-constant: [3.0e+11, 0, 80]
  duplicate: true
- equation: 2 N (+M) <=> N2 (+M)
  type: falloff
  high-P-rate-constant: {A: 1.0e+10, b: 0, Ea: 0}
  low-P-rate-constant: {A: 4.0e+14, b: -1, Ea: 2}
  Troe: {A: 0.6, T3: 100, T1: 2000, T2: 5000}
  efficiencies: {N: 3}
- equation: N2+ + E (+ 1-X(S)) => N2 (+ 1-X(S))
  type: falloff
  high-P-rate-constant: {A: 2.0e+09, b: 0, Ea: 0}
  low-P-rate-constant: {A: 1.0e+12, b: 0, Ea: 0}
