_target_: distributions.hyppo.Hyppo
label: circle
description: a model of Vogelstein et al. (2019)
model: circle
p: 1
noise: 1
