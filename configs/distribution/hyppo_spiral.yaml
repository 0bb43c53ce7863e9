_target_: distributions.hyppo.Hyppo
label: spiral
description: a model of Vogelstein et al. (2019)
model: spiral
p: 1
noise: 1
