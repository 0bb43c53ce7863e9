# The R peers' tests. Prints: measure, peer, n, CPU seconds. With an argument: for vectors, and MIC.
cpu_seconds <- function(test, repeats) {
  test()
  sum(system.time(for (i in seq_len(repeats)) test())[1:2]) / repeats
}
set.seed(0)
if (length(commandArgs(TRUE))) {
  for (n in c(100, 400)) {
    x <- matrix(rnorm(5 * n), n)
    y <- 0.3 * x + rnorm(5 * n)
    cat("dcor energy", n, cpu_seconds(function() energy::dcor.test(x, y, R = 999), 10), "\n")
  }
  x <- rnorm(320)
  y <- 0.3 * x + rnorm(320)
  cat("mic minerva", 320, cpu_seconds(function() minerva::mine_stat(x, y), 30), "\n")
} else {
  for (n in c(100, 400)) {
    x <- rnorm(n)
    y <- 0.3 * x + rnorm(n)
    cat("dcor energy", n, cpu_seconds(function() energy::dcor.test(x, y, R = 999), 10), "\n")
    permuted_ace <- function() for (b in 0:999) acepack::ace(x, if (b) sample(y) else y)
    cat("ace acepack", n, cpu_seconds(permuted_ace, 2), "\n")
  }
}
