seed: 0
workers: null
output_dir: null
dry_run: false
crypto_dir: prices
early_stop: 0.001
shared_null: true
tables: [estimates, coverage_n200, length_n200, power_n100, salaries_estimates, data_pvalues,
  crypto_estimates, coverage_n50, length_n50, coverage_n800, length_n800, power_n25,
  power_n400]
preset:
  name: paper
  description: all of the paper's replications
  share: 1
  at_least: 1
  tables: {}
  note: null
engine: {_target_: experiments.runner.local.LocalEngine, description: worker processes
    on this machine}
studies:
  estimates:
    kind: estimates
    description: the paper's estimates for n = 10,000
    distributions: [bvn_0.1, bvn_0.3, mn1, mn2, bvt5_0, bvt1_0, unif_disc, garch]
    measures: [pearson, spearman, lancaster_linear, lancaster_rank, ace, dcor, tau_star,
      xi, ball]
    sample_sizes: [10000]
    replications: 40
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: true
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: estimates
    metrics: [estimate]
    digits: 3
    mark_best: true
    summary: true
    scatter_plots:
      figure1: [mn1, mn2, bvt5_0]
      figure2: [bvt1_0, unif_disc, garch]
    score_plots: null
  coverage_n200:
    kind: coverage
    description: the paper's coverage table for n = 200
    distributions: [bvn_0, bvn_0.5, bvn_0.95, mn1, mn2, mn3, mn, bvt5_0, bvt2_0, bvt1_0,
      bvt5_0.2, bvt2_0.2, bvt1_0.2, unif_disc, unif_rhomb, unif_triangle, reg_lin1,
      reg_lin2, reg_quad1, reg_quad2, reg_trig1, reg_trig2]
    measures: [linear_plugin, linear_plugin_conservative, linear_bootstrap, linear_bootstrap_conservative,
      rank_bootstrap, rank_bootstrap_conservative]
    sample_sizes: [200]
    replications: 10000
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: true
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: null
    metrics: [coverage]
    digits: 2
    mark_best: true
    summary: true
    scatter_plots: {}
    score_plots: null
  length_n200:
    kind: coverage
    description: the paper's length table for n = 200
    distributions: [bvn_0, bvn_0.5, bvn_0.95, mn1, mn2, mn3, mn, bvt5_0, bvt2_0, bvt1_0,
      bvt5_0.2, bvt2_0.2, bvt1_0.2, unif_disc, unif_rhomb, unif_triangle, reg_lin1,
      reg_lin2, reg_quad1, reg_quad2, reg_trig1, reg_trig2]
    measures: [linear_plugin, linear_plugin_conservative, linear_bootstrap, linear_bootstrap_conservative,
      rank_bootstrap, rank_bootstrap_conservative]
    sample_sizes: [200]
    replications: 10000
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: true
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: null
    metrics: [length]
    digits: 2
    mark_best: true
    summary: true
    scatter_plots: {}
    score_plots: null
  power_n100:
    kind: power
    description: the paper's power table for n = 100
    distributions: [bvn_0, bvn_0.5, bvn_0.95, mn1, mn2, mn3, mn, bvt5_0, bvt2_0, bvt1_0,
      bvt5_0.2, bvt2_0.2, bvt1_0.2, unif_disc, unif_rhomb, unif_triangle, garch, reg_lin1,
      reg_lin2, reg_quad1, reg_quad2, reg_trig1, reg_trig2]
    measures: [pearson, spearman, lancaster_linear, lancaster_rank_asymptotic, lancaster_rank,
      ace, dcor, tau_star, xi, hsic, ball]
    sample_sizes: [100]
    replications: 10000
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: false
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: null
    metrics: [power]
    digits: 2
    mark_best: false
    summary: false
    scatter_plots: {}
    score_plots: null
  salaries_estimates:
    kind: data
    description: the paper's estimates for the salaries
    distributions: [salaries, salaries_a, salaries_b]
    measures: [pearson, spearman, lancaster_linear, lancaster_rank, ace, dcor, tau_star,
      xi, ball]
    sample_sizes: [100]
    replications: 50
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: true
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: salaries_estimates
    metrics: [estimate]
    digits: 2
    mark_best: true
    summary: true
    scatter_plots: {}
    score_plots: {figure3: salaries}
  data_pvalues:
    kind: data
    description: the paper's p-values for both data examples
    distributions: [salaries, salaries_a, salaries_b, btc2, btc3]
    measures: [pearson, spearman, lancaster_linear, lancaster_rank_asymptotic, lancaster_rank,
      ace, dcor, tau_star, xi, hsic, ball]
    sample_sizes: [100]
    replications: 50
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: true
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: data_pvalues
    metrics: [pvalue]
    digits: 3
    mark_best: true
    summary: true
    scatter_plots: {}
    score_plots: null
  crypto_estimates:
    kind: data
    description: the paper's estimates for the crypto currencies
    distributions: [btc, eth, xrp, btc2, btc3]
    measures: [pearson, spearman, lancaster_linear, lancaster_rank, ace, dcor, tau_star,
      xi, ball]
    sample_sizes: [100]
    replications: 50
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: true
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: crypto_estimates
    metrics: [estimate]
    digits: 2
    mark_best: true
    summary: true
    scatter_plots:
      figure4: [btc, eth, xrp]
    score_plots: null
  coverage_n50:
    kind: coverage
    description: the paper's coverage table for n = 50
    distributions: [bvn_0, bvn_0.5, bvn_0.95, mn1, mn2, mn3, mn, bvt5_0, bvt2_0, bvt1_0,
      bvt5_0.2, bvt2_0.2, bvt1_0.2, unif_disc, unif_rhomb, unif_triangle, reg_lin1,
      reg_lin2, reg_quad1, reg_quad2, reg_trig1, reg_trig2]
    measures: [linear_plugin, linear_plugin_conservative, linear_bootstrap, linear_bootstrap_conservative,
      rank_bootstrap, rank_bootstrap_conservative]
    sample_sizes: [50]
    replications: 10000
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: true
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: null
    metrics: [coverage]
    digits: 2
    mark_best: true
    summary: true
    scatter_plots: {}
    score_plots: null
  length_n50:
    kind: coverage
    description: the paper's length table for n = 50
    distributions: [bvn_0, bvn_0.5, bvn_0.95, mn1, mn2, mn3, mn, bvt5_0, bvt2_0, bvt1_0,
      bvt5_0.2, bvt2_0.2, bvt1_0.2, unif_disc, unif_rhomb, unif_triangle, reg_lin1,
      reg_lin2, reg_quad1, reg_quad2, reg_trig1, reg_trig2]
    measures: [linear_plugin, linear_plugin_conservative, linear_bootstrap, linear_bootstrap_conservative,
      rank_bootstrap, rank_bootstrap_conservative]
    sample_sizes: [50]
    replications: 10000
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: true
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: null
    metrics: [length]
    digits: 2
    mark_best: true
    summary: true
    scatter_plots: {}
    score_plots: null
  coverage_n800:
    kind: coverage
    description: the paper's coverage table for n = 800
    distributions: [bvn_0, bvn_0.5, bvn_0.95, mn1, mn2, mn3, mn, bvt5_0, bvt2_0, bvt1_0,
      bvt5_0.2, bvt2_0.2, bvt1_0.2, unif_disc, unif_rhomb, unif_triangle, reg_lin1,
      reg_lin2, reg_quad1, reg_quad2, reg_trig1, reg_trig2]
    measures: [linear_plugin, linear_plugin_conservative, linear_bootstrap, linear_bootstrap_conservative,
      rank_bootstrap, rank_bootstrap_conservative]
    sample_sizes: [800]
    replications: 10000
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: true
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: null
    metrics: [coverage]
    digits: 2
    mark_best: true
    summary: true
    scatter_plots: {}
    score_plots: null
  length_n800:
    kind: coverage
    description: the paper's length table for n = 800
    distributions: [bvn_0, bvn_0.5, bvn_0.95, mn1, mn2, mn3, mn, bvt5_0, bvt2_0, bvt1_0,
      bvt5_0.2, bvt2_0.2, bvt1_0.2, unif_disc, unif_rhomb, unif_triangle, reg_lin1,
      reg_lin2, reg_quad1, reg_quad2, reg_trig1, reg_trig2]
    measures: [linear_plugin, linear_plugin_conservative, linear_bootstrap, linear_bootstrap_conservative,
      rank_bootstrap, rank_bootstrap_conservative]
    sample_sizes: [800]
    replications: 10000
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: true
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: null
    metrics: [length]
    digits: 2
    mark_best: true
    summary: true
    scatter_plots: {}
    score_plots: null
  power_n25:
    kind: power
    description: the paper's power table for n = 25
    distributions: [bvn_0, bvn_0.5, bvn_0.95, mn1, mn2, mn3, mn, bvt5_0, bvt2_0, bvt1_0,
      bvt5_0.2, bvt2_0.2, bvt1_0.2, unif_disc, unif_rhomb, unif_triangle, garch, reg_lin1,
      reg_lin2, reg_quad1, reg_quad2, reg_trig1, reg_trig2]
    measures: [pearson, spearman, lancaster_linear, lancaster_rank_asymptotic, lancaster_rank,
      ace, dcor, tau_star, xi, hsic, ball]
    sample_sizes: [25]
    replications: 10000
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: false
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: null
    metrics: [power]
    digits: 2
    mark_best: false
    summary: false
    scatter_plots: {}
    score_plots: null
  power_n400:
    kind: power
    description: the paper's power table for n = 400
    distributions: [bvn_0, bvn_0.5, bvn_0.95, mn1, mn2, mn3, mn, bvt5_0, bvt2_0, bvt1_0,
      bvt5_0.2, bvt2_0.2, bvt1_0.2, unif_disc, unif_rhomb, unif_triangle, garch, reg_lin1,
      reg_lin2, reg_quad1, reg_quad2, reg_trig1, reg_trig2]
    measures: [pearson, spearman, lancaster_linear, lancaster_rank_asymptotic, lancaster_rank,
      ace, dcor, tau_star, xi, hsic, ball]
    sample_sizes: [400]
    replications: 1000
    max_replications: null
    sweep: null
    alpha: [0.05]
    permutations: 999
    keep_pvalues: false
    level_check: false
    reference: null
    target_power: 0.8
    confidence_level: 0.95
    resamples: 1000
    table: null
    metrics: [power]
    digits: 2
    mark_best: false
    summary: false
    scatter_plots: {}
    score_plots: null
