_target_: competitors.lancaster.Lancaster
title: Lancaster linear
symbol: '\widehat{\rho_{\text{L,l}}}'
description: linear Lancaster correlation
kind: linear
intervals: [linear_plugin, linear_plugin_conservative, linear_bootstrap, linear_bootstrap_conservative]
