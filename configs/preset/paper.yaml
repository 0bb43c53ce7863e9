name: paper
description: all of the paper's replications
share: 1
at_least: 1
tables: {}
note: null
