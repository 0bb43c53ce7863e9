_target_: distributions.copulas.Frank
label: Frank({theta})
description: Frank copula
theta: 2
x_margin: norm
y_margin: norm
