# A silo whose wall stands on eight columns. The hopper and the grain hang from the lower edge.
name: silo-on-columns
system: shell
analyses: [LBA, GMNIA]
lba_modes: 1
material: {E: 210000, fy: 275}
grid: {R: 2000, quality_class: B}
segments:
  - {name: lower, from: [R, 0], to: [R, 1500], t: 8}
  - {name: upper, from: [R, 1500], to: [R, 6000], t: 6}
supports:
  - {at: [lower.from, upper.to], hold: BC2f}
  - {over: lower, z: [0, 1000], hold: BC1r, count: 8, width: 300}
load_cases:
  full:
    - {janssen: {unit_weight: 9e-6, K: 0.6, mu: 0.44}}
    - {at: lower.from, axial: -35}
    - {at: upper.to, axial: -5}
