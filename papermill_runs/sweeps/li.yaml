# How the background weight decides the clusters of triangles and paths in the karate club.
notebook: 06_your_data
parameters:
  data: karate
  problem: motif
  options.motifs: {triangle: 1, path: 0.667}
grid:
  options.background: [0.45, 0.47, 0.48, 0.49, 0.495]
