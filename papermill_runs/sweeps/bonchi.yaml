# Figure 3 of the chromatic paper at the noise w that it holds fixed, and at two others.
notebook: 02_chromatic_cc
parameters: {trials: 20}
grid:
  w: [0.1, 0.3, 0.5]
  seed: [0, 100]
