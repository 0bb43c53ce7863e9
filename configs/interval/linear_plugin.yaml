_target_: competitors.interval.Interval
title: Linear plug-in
symbol: '\text{ci}_{L,l}^{(p)}'
description: plain interval for the linear coefficient, plug-in covariance
kind: linear
method: plugin
conservative: false
