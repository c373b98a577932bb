# A monopile whose lowest 20 m stand in sand. The soil is a bed of linear springs, which also pull.
name: monopile
title: A monopile in sand
system: tower
analyses: [LBA, GMNIA]
strakes: monopile-strakes.csv
material: {E: 210000, fy: 335, density: 7.85e-9}
supports:
  - z: [0, 20000]
    springs: {normal: 4.0e-6 * (20000 - z), along: 0.005, around: 0.005}
  - {at: base, springs: {axial: 50}}
actions:
  G: [{V: 3.5e6, weight: 1}]
  W: [{Q: 1.2e6, M: 60e9}]
combinations:
  storm: {G: 1.1, W: 1.35}
grid: {quality_class: B}
imperfection: {form: weld}
design_check: {k_GMNIA: 1}
