# A capacity curve of a perfect cylinder on four engaged columns (Doerich and Rotter, 2011, section 9).
name: columns
system: columns
analyses: [GNA, GMNA]
material: {E: 200000, nu: 0.3}
supports: 4
grid:
  r_over_t: 400
  L_over_r: 2
  h_over_L: 0.25
  d_over_sqrt_rt: 1.5
  fy: [6, 15, 40, 80, 150, 250, 400, 600, 850, 1200, 2000]
