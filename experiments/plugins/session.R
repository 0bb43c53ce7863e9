# Serves one Python process. A request is a line of R code and some arrays, which the code sees as
# the list `given`. A reply is one marked line; whatever else is printed belongs to the user.
local({
  input <- file("stdin", "rb")
  functions <- list()

  # A field is name|dimensions|values, with numbers in hexadecimal so that none is rounded.
  field <- function(name, value) {
    if (is.data.frame(value) || inherits(value, "dist")) value <- as.matrix(value)
    if (is.ordered(value)) value <- as.integer(value)
    if (!is.numeric(value) && !is.logical(value)) {
      stop("the function returned ", class(value)[1], ", which is no real number", call. = FALSE)
    }
    numbers <- paste(sprintf("%a", as.double(value)), collapse = " ")
    paste(name, paste(dim(value), collapse = " "), numbers, sep = "|")
  }
  text <- function(name, value) {
    paste(name, "text", paste(charToRaw(enc2utf8(value)), collapse = ""), sep = "|")
  }
  first <- function(...) Find(Negate(is.null), list(...))

  fields <- function(result) {
    if (is.null(result)) stop("the function returned NULL", call. = FALSE)
    if (!is.list(result)) return(field("value", result))
    p <- first(result[["p.value"]], result[["pvalue"]])
    known <- list(
      statistic = first(result[["statistic"]], result[["estimate"]], if (!is.null(p)) p),
      pvalue = p, interval = result[["conf.int"]]
    )
    known <- Filter(Negate(is.null), known)
    if (length(known)) return(mapply(field, names(known), known))
    if (all(c("x", "y") %in% names(result))) result <- result[c("x", "y")]
    vapply(result, field, "", name = "item")
  }

  reseed <- function(seed) set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")

  call <- function(id, seed, arguments) {
    reseed(seed)
    fields(functions[[id]](arguments))
  }

  over_pairings <- function(id, seed, x, y, orders, is_matrix) {
    reseed(seed)
    f <- attr(functions[[id]], "of_pair")
    storage.mode(orders) <- "integer"
    results <- vector("list", nrow(orders))
    for (b in seq_along(results)) {
      o <- orders[b, ]
      results[b] <- list(f(x, if (is_matrix) y[o, o] else if (is.matrix(y)) y[o, , drop = FALSE] else y[o]))
    }
    if (all(lengths(results) == 1) && all(vapply(results, is.numeric, TRUE))) {
      return(field("each", unlist(results)))
    }
    unlist(lapply(results, function(result) c(fields(result), "end||")))
  }

  # Files that a plug-in sources are served from the snapshot that travels with it.
  load <- function(main, files) {
    home <- new.env(parent = globalenv())
    run <- function(file) eval(parse(text = files[[file]], keep.source = FALSE, encoding = "UTF-8"), home)
    home$source <- function(file, ...) if (file %in% names(files)) run(file) else source(file, ...)
    reseed(0)
    suppressPackageStartupMessages(run(main))
    home
  }

  find <- function(home, name) {
    f <- if (is.character(home)) getExportedValue(home, name) else get0(name, home, inherits = FALSE)
    if (!is.function(f)) {
      stop("it has no function ", name, "; it has: ", toString(setdiff(ls(home), "source")), call. = FALSE)
    }
    f
  }

  # The call is spelled with short names, so that no function deparses the data for a label.
  define <- function(id, name, f, parameters) {
    scope <- new.env()
    assign(name, f, scope)
    general <- function(arguments) {
      symbols <- c("x", "y", "z", paste0("a", seq_along(arguments)))[seq_along(arguments)]
      spelled <- stats::setNames(lapply(symbols, as.name), names(arguments))
      eval(as.call(c(as.name(name), spelled, parameters)), stats::setNames(arguments, symbols), scope)
    }
    body <- as.call(c(as.name(name), quote(x), quote(y), parameters))
    functions[[id]] <<- structure(
      general,
      of_pair = as.function(c(alist(x = , y = ), body), scope), formals = formals(args(f))
    )
    vapply(as.character(names(formals(args(f)))), text, "", name = "item")
  }

  defaults <- function(id) {
    given <- as.list(attr(functions[[id]], "formals"))
    given <- given[!grepl("[[:alpha:]]{2}|^$", as.character(given))]
    numbers <- Filter(function(v) is.numeric(v) && length(v) == 1, lapply(given, function(v) try(eval(v, baseenv()), TRUE)))
    unlist(mapply(field, names(numbers), numbers))
  }

  versions <- function(packages) {
    known <- Filter(function(name) nzchar(system.file(package = name)), packages)
    text("item", toString(c(R.version.string, vapply(known, function(name) format(packageVersion(name)), ""))))
  }

  # Each statement of a file, after the name of the function that it defines, if it does only that.
  statements <- function(code) {
    unlist(lapply(parse(text = code, keep.source = FALSE, encoding = "UTF-8"), function(statement) {
      spelled <- paste(deparse(statement, control = c("keepInteger", "keepNA", "hexNumeric")), collapse = "\n")
      is_call_of <- function(part, names) is.call(part) && deparse(part[[1]])[1] %in% names
      defines <- is_call_of(statement, c("<-", "=")) && is.name(statement[[2]]) &&
        is_call_of(statement[[3]], "function") && !grepl("<<-", spelled, fixed = TRUE)
      c(text("item", if (defines) as.character(statement[[2]]) else ""), text("item", spelled))
    }))
  }

  repeat {
    sizes <- readBin(input, "integer", 2)
    if (length(sizes) < 2) break
    code <- rawToChar(readBin(input, "raw", sizes[1]))
    given <- lapply(seq_len(sizes[2]), function(i) {
      shape <- readBin(input, "integer", 2)
      values <- readBin(input, "double", shape[1] * max(1, shape[2]))
      if (shape[2]) dim(values) <- shape
      values
    })
    reply <- tryCatch(
      eval(parse(text = code, keep.source = FALSE)),
      error = function(error) text("error", as.character(error))
    )
    while (sink.number()) sink()
    cat("\001", paste(reply, collapse = "\t"), "\n", sep = "")
    flush(stdout())
  }
})
