_target_: competitors.bet.Bet
title: BET
symbol: '\text{BET}'
description: Zhang's Max binary expansion test
depth: 4
