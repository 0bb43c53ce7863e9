_target_: competitors.interval.Interval
title: Linear bootstrap
symbol: '\text{ci}_{L,l}^{(b)}'
description: plain interval for the linear coefficient, bootstrap covariance
kind: linear
method: bootstrap
conservative: false
