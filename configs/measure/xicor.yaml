_target_: competitors.xicor_example.xi_test
title: xicor
symbol: '\text{xicor}'
description: Chatterjee's ξ and its asymptotic p-value, from the xicor package
own_pvalue: true
