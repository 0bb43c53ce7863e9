_target_: competitors.ace.Ace
title: ACE
symbol: '\widehat{\rho_{\text{ace}}}'
description: maximum correlation by alternating conditional expectations
