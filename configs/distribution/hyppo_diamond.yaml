_target_: distributions.hyppo.Hyppo
label: diamond
description: a model of Vogelstein et al. (2019)
model: diamond
p: 1
noise: 1
