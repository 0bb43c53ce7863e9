_target_: ../mine.py:statistic
label: Spread
symbol: '\widehat{S}'
