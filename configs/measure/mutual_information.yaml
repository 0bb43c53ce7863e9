_target_: competitors.mutual_information.MutualInformation
title: Mutual information
symbol: '\widehat{\text{MI}}'
description: mutual information from nearest neighbours
neighbours: 3
