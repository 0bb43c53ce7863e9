_target_: distributions.copulas.Gumbel
label: Gumbel({theta})
description: Gumbel copula
theta: 1.25
x_margin: norm
y_margin: norm
