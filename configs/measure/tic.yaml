_target_: competitors.mic.Tic
title: TIC
symbol: '\text{TIC}'
description: total information coefficient
alpha: 0.6
c: 15
