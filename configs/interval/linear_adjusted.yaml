_target_: competitors.interval.Interval
title: Linear adjusted
symbol: '\text{ci}_{L,l}^{(a)}'
description: lancor's own interval for the linear coefficient, from the jackknife
kind: linear
method: adjusted
