# The two questions that the 2-club paper leaves open: other diameters, and a cap on splits.
notebook: 06_your_data
parameters: {data: karate, problem: club-splitting}
grid:
  options.s: [1, 2, 3]
  options.max_splits: [0, 1, 2]
