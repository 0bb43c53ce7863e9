_target_: competitors.distance_correlation.DistanceCorrelation
title: dCor
symbol: '\widehat{\text{dCor}}'
description: distance correlation
