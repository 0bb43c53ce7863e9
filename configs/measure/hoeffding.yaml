_target_: competitors.hoeffding.Hoeffding
title: Hoeffding
symbol: '\widehat{D}'
description: Hoeffding's D
