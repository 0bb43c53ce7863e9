_target_: distributions.hyppo.Hyppo
label: step
description: a model of Vogelstein et al. (2019)
model: step
p: 1
noise: 1
