_target_: competitors.ball.Ball
title: Ball
symbol: '\widehat{\text{bCor}}'
description: ball correlation
