_target_: competitors.lancaster.Lancaster
title: Lancaster linear (symm.)
symbol: '\widehat{\rho_{\text{L,l(s)}}}'
description: linear Lancaster correlation, with the asymptotic p-value for a zero third moment
kind: linear
method: symmetric
