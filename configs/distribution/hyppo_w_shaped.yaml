_target_: distributions.hyppo.Hyppo
label: w_shaped
description: a model of Vogelstein et al. (2019)
model: w_shaped
p: 1
noise: 1
