# @package _global_
defaults:
  - coverage
  - _self_

description: the adjusted intervals, on the samples of the paper's coverage tables
measures: [linear_adjusted, rank_adjusted]
sample_sizes: [50, 200, 800]
replications: 10000
digits: 3
scatter_plots: {}
