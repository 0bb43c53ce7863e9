_target_: competitors.unbiased_distance_correlation.DistanceTTest
title: dCor t test
symbol: '\widehat{\text{dCor}}_t'
description: bias-corrected distance correlation, with the t test for many dimensions
