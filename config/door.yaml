# The foot of a tower, with a framed door on its compressed side. One weld runs through the door.
name: door
system: tower
analyses: [LBA, GMNIA]
lba_modes: 1
strakes: door-strakes.csv
material: {E: 210000, fy: 345}
openings:
  - {z: 1900, theta: 0, width: 750, height: 2100, frame: {depth: 160, t: 30}}
load_cases:
  storm: {Q: 0.6e6, M: 30e9, V: 2.5e6}
grid: {quality_class: B}
