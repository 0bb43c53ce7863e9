_target_: competitors.hsic.Hsic
title: HSIC
symbol: '\widehat{\text{hsic}}'
description: Hilbert–Schmidt independence criterion, Gaussian kernels, median bandwidths
