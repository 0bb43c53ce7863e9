_target_: competitors.lancaster.Lancaster
title: Lancaster linear (asym.)
symbol: '\widehat{\rho_{\text{L,l(a)}}}'
description: linear Lancaster correlation, with its asymptotic p-value
kind: linear
method: asymptotic
