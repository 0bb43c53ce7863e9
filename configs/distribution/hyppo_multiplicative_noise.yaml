_target_: distributions.hyppo.Hyppo
label: multiplicative_noise
description: a model of Vogelstein et al. (2019)
model: multiplicative_noise
p: 1
noise: 1
