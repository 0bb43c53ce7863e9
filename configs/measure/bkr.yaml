_target_: competitors.bkr.Bkr
title: BKR
symbol: '\widehat{R}'
description: Blum, Kiefer and Rosenblatt's R
