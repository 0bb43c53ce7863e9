# The first two functions of mine.py, in R.

statistic <- function(x, y) abs(cor(abs(x - median(x)), abs(y - median(y))))

sampler <- function(n, slope = 0.5) {
  x <- rnorm(n)
  list(x = x, y = exp(slope * x) * rnorm(n))
}
