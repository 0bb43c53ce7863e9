# The R peers' tests. Prints: measure, peer, n, CPU seconds.
cpu_seconds <- function(test, repeats) {
  test()
  sum(system.time(for (i in seq_len(repeats)) test())[1:2]) / repeats
}
set.seed(0)
for (n in c(100, 400)) {
  x <- rnorm(n)
  y <- 0.3 * x + rnorm(n)
  cat("dcor energy", n, cpu_seconds(function() energy::dcor.test(x, y, R = 999), 10), "\n")
  permuted_ace <- function() for (b in 0:999) acepack::ace(x, if (b) sample(y) else y)
  cat("ace acepack", n, cpu_seconds(permuted_ace, 2), "\n")
}
