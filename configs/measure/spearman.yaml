_target_: competitors.spearman.Spearman
title: Spearman
symbol: '\widehat{\rho_{\text{S}}}'
description: Spearman's correlation
