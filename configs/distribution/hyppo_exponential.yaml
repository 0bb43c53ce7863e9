_target_: distributions.hyppo.Hyppo
label: exponential
description: a model of Vogelstein et al. (2019)
model: exponential
p: 1
noise: 1
