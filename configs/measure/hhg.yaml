_target_: competitors.hhg.Hhg
title: HHG
symbol: '\text{HHG}'
description: Heller, Heller and Gorfine's sum of χ² statistics
