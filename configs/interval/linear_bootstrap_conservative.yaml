_target_: competitors.interval.Interval
title: Linear bootstrap, conservative
symbol: '\text{ci}_{L,l}^{(b,c)}'
description: conservative interval for the linear coefficient, bootstrap covariance
kind: linear
method: bootstrap
conservative: true
