_target_: competitors.unbiased_distance_correlation.UnbiasedDistanceCorrelation
title: Unbiased dCor
symbol: '\widehat{\text{dCor}}_U'
description: bias-corrected distance correlation
