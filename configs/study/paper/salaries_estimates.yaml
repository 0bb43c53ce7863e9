# @package _global_
description: the paper's estimates for the salaries
kind: data
table: salaries_estimates
metrics: [estimate]
distributions: [salaries, salaries_a, salaries_b]
measures:
  [pearson, spearman, lancaster_linear, lancaster_rank, ace, dcor, tau_star, xi, ball]
replications: 50  # orders of the rows, for the measures that vary with them
scatter_plots: {}
score_plots:
  figure3: salaries
standard_errors: false
