# @package _global_
description: the paper's estimates for the crypto currencies
kind: data
table: crypto_estimates
metrics: [estimate]
distributions: [btc, eth, xrp, btc2, btc3]
measures:
  [pearson, spearman, lancaster_linear, lancaster_rank, ace, dcor, tau_star, xi, ball]
replications: 50  # orders of the rows, for the measures that vary with them
scatter_plots:
  figure4: [btc, eth, xrp]
standard_errors: false
