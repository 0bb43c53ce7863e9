label: discipline A
description: salary and years of service of male full professors (carData)
file: salaries.csv
where: [rank=Prof, sex=Male, discipline=A]
x: salary
y: yrs.service
permutations: 9999
