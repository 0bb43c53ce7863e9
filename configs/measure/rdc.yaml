_target_: competitors.rdc.Rdc
title: RDC
symbol: '\text{RDC}'
description: randomised dependence coefficient
k: 20
