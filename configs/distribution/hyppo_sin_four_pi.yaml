_target_: distributions.hyppo.Hyppo
label: sin_four_pi
description: a model of Vogelstein et al. (2019)
model: sin_four_pi
p: 1
noise: 1
