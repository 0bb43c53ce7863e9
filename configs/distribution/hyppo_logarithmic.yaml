_target_: distributions.hyppo.Hyppo
label: logarithmic
description: a model of Vogelstein et al. (2019)
model: logarithmic
p: 1
noise: 1
