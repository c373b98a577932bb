# How the elastic resistance of a cylinder on brackets changes with r/t (Doerich and Rotter, 2011, Fig. 7).
# A bracket keeps its size in units of sqrt(r t).
name: brackets-alpha
system: brackets
analyses: [LBA, GNA]
material: {E: 200000, nu: 0.3}
supports: 4
grid:
  r_over_t: [50, 100, 200, 400]
  L_over_r: 4
  h_over_sqrt_rt: 5
  d_over_sqrt_rt: 1
