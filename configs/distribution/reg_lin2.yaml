_target_: distributions.regression.Regression
label: RegLin2
description: y = x + normal noise, x uniform
shape: linear
noise: 0.45
low: 0
high: 1
