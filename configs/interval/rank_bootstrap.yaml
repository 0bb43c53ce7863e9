_target_: competitors.interval.Interval
title: Rank bootstrap
symbol: '\text{ci}_{L}^{(b)}'
description: plain interval for the rank coefficient, bootstrap covariance
kind: rank
method: bootstrap
conservative: false
