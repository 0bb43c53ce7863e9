_target_: competitors.mgc.Mgc
title: MGC
symbol: '\text{MGC}'
description: multiscale graph correlation
