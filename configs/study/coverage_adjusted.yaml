# @package _global_
defaults:
  - coverage
  - _self_

description: the adjusted intervals beside the paper's best, in its scenarios
measures: [linear_adjusted, linear_bootstrap_conservative, rank_adjusted, rank_bootstrap_conservative]
sample_sizes: [50, 200, 800]
replications: 10000
digits: 3
scatter_plots: {}
