label: both
description: salary and years of service of male full professors (carData)
file: salaries.csv
where: [rank=Prof, sex=Male]
x: salary
y: yrs.service
permutations: 9999
