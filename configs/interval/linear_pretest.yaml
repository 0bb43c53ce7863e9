_target_: competitors.interval.Interval
title: Linear pretest
symbol: '\text{ci}_{L,l}^{(t)}'
description: interval for the linear coefficient after a test for equal components, plug-in covariance
kind: linear
method: pretest
