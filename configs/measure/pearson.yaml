_target_: competitors.pearson.Pearson
title: Pearson
symbol: '\widehat{\rho_{\text{Pear}}}'
description: Pearson's correlation
