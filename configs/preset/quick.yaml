name: quick
description: a twentieth of the paper's replications
share: 0.05
at_least: 20
tables:  # keys that replace a table's own
  estimates:
    max_replications: {ball: 6}  # seconds a sample at n = 10,000; the paper has one sample
note: "Quick preset: power, coverage and length have a twentieth of the paper's replications."
