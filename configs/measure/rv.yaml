_target_: competitors.rv.Rv
title: RV
symbol: '\text{RV}'
description: Escoufier's RV coefficient; r² for two variables
