_target_: competitors.xi.Xi
title: ξ
symbol: '\widehat{\xi}'
description: Chatterjee's ξ of y on x
