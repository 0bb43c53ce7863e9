# @package _global_
description: the paper's p-values for both data examples
kind: data
table: data_pvalues
metrics: [pvalue]
distributions: [salaries, salaries_a, salaries_b, btc2, btc3]
measures:
  [pearson, spearman, lancaster_linear, lancaster_rank_asymptotic, lancaster_rank, ace, dcor,
   tau_star, xi, hsic, ball]
replications: 50  # orders of the rows, for the measures that vary with them
digits: 3
scatter_plots: {}
standard_errors: false
