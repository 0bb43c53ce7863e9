_target_: competitors.lancaster.Lancaster
title: Lancaster rank (asym.)
symbol: '\widehat{\rho_{\text{L(a)}}}'
description: rank Lancaster correlation, with its asymptotic p-value
kind: rank
method: asymptotic
scores: midpoint
