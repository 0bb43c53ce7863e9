_target_: competitors.lancaster.Lancaster
title: Lancaster rank
symbol: '\widehat{\rho_{\text{L}}}'
description: rank Lancaster correlation
test_symbol: '\widehat{\rho_{\text{L(p)}}}'
kind: rank
scores: midpoint
intervals: [rank_bootstrap, rank_bootstrap_conservative]
