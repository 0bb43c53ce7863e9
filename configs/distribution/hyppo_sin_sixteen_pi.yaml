_target_: distributions.hyppo.Hyppo
label: sin_sixteen_pi
description: a model of Vogelstein et al. (2019)
model: sin_sixteen_pi
p: 1
noise: 1
