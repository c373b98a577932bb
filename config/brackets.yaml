# A capacity curve of a perfect cylinder on four brackets (Doerich and Rotter, 2011, section 5).
name: brackets
system: brackets
analyses: [GNA, GMNA]
material: {E: 200000, nu: 0.3}
supports: 4
grid:
  r_over_t: 200
  L_over_r: 4
  h_over_sqrt_rt: 5
  d_over_sqrt_rt: 1
  fy: [40, 120, 300, 450, 600, 750, 1000, 1600, 2500]
