_target_: competitors.interval.Interval
title: Rank bootstrap, conservative
symbol: '\text{ci}_{L}^{(b,c)}'
description: conservative interval for the rank coefficient, bootstrap covariance
kind: rank
method: bootstrap
conservative: true
