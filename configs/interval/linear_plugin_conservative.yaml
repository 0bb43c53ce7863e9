_target_: competitors.interval.Interval
title: Linear plug-in, conservative
symbol: '\text{ci}_{L,l}^{(p,c)}'
description: conservative interval for the linear coefficient, plug-in covariance
kind: linear
method: plugin
conservative: true
