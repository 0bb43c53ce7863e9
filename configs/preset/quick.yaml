name: quick
description: a twentieth of the paper's replications
share: 0.05
at_least: 20
note: "Quick preset: a twentieth of the paper's replications, and at least 20."
