_target_: competitors.interval.Interval
title: Rank adjusted
symbol: '\text{ci}_{L}^{(a)}'
description: lancor's own interval for the rank coefficient, from the jackknife
kind: rank
method: adjusted
