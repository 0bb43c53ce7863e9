_target_: distributions.copulas.Clayton
label: Clayton({theta})
description: Clayton copula
theta: 0.5
x_margin: norm
y_margin: norm
