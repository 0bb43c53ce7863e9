_target_: competitors.kendall.Kendall
title: Kendall
symbol: '\widehat{\tau}'
description: Kendall's τ-b
