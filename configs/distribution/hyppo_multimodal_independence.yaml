_target_: distributions.hyppo.Hyppo
label: multimodal_independence
description: a model of Vogelstein et al. (2019)
model: multimodal_independence
p: 1
noise: 1
