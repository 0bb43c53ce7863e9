_target_: competitors.tau_star.TauStar
title: τ*
symbol: 't^*'
description: Bergsma and Dassios's τ*
