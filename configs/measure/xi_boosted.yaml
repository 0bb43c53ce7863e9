_target_: competitors.xi_boosted.BoostedXi
title: Boosted ξ
symbol: '\widehat{\xi}_M'
description: Lin and Han's ξ with several right neighbours
neighbours: null  # √n, rounded
