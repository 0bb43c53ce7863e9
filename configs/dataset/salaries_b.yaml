label: discipline B
description: salary and years of service of male full professors (carData)
file: salaries.csv
where: [rank=Prof, sex=Male, discipline=B]
x: salary
y: yrs.service
permutations: 9999
