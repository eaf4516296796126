# PBCC on the women and events of Davis: the cost and the clusters over β and μ.
notebook: 06_your_data
parameters: {data: davis, problem: pbcc}
grid:
  options.beta: [0.2, 0.5, 0.8]
  options.mu: [0, 0.1]
