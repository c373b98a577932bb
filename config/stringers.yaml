# A cylinder with 48 flat stringers outside, compressed along its axis. It has a weld at half its height.
name: stringers
system: shell
analyses: [LBA, GMNIA]
lba_modes: 1
material: {E: 210000, fy: 355}
grid: {R: 1500, quality_class: B}
segments:
  - {name: lower, from: [R, 0], to: [R, 1500], t: 3}
  - {name: upper, from: [R, 1500], to: [R, 3000], t: 3}
stringers:
  - {over: [lower, upper], count: 48, depth: 40, t: 4, side: outside, ends: held}
supports:
  - {at: lower.from, hold: BC1r}
  - {at: upper.to, hold: BC2r}
load_cases:
  compression:
    - {at: upper.to, axial: -300}
