_target_: competitors.mic.Mic
title: MIC
symbol: '\text{MIC}'
description: maximal information coefficient
alpha: 0.6
c: 15
