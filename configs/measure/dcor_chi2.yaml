_target_: competitors.unbiased_distance_correlation.DistanceChiSquareTest
title: dCor χ² test
symbol: '\widehat{\text{dCor}}_{\chi^2}'
description: bias-corrected distance correlation, with its χ² test
