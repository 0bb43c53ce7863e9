_target_: distributions.hyppo.Hyppo
label: linear
description: a model of Vogelstein et al. (2019)
model: linear
p: 1
noise: 1
