_target_: distributions.hyppo.Hyppo
label: uncorrelated_bernoulli
description: a model of Vogelstein et al. (2019)
model: uncorrelated_bernoulli
p: 1
noise: 1
