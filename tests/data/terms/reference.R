# Prints the values that tests/suite/terms.rs holds carerank to. Run it in this folder.
library(splines)
library(mgcv)
decks <- read.csv("decks.csv")
duels <- read.csv("duels.csv")
n <- nrow(decks)
a <- match(duels$deck_a, decks$deck)
b <- match(duels$deck_b, decks$deck)
wins <- cbind(duels$wins_a, duels$wins_b)
sides <- diag(n)[a, ] - diag(n)[b, ]
centred <- contr.sum(n)
S <- sides %*% centred
exact <- glm.control(epsilon = 1e-14)
show <- function(name, values) cat(name, format(values, digits = 9), "\n")

# An item term is the projection of the scores, with their covariance.
plain <- glm(wins ~ 0 + S, family = binomial, control = exact)
scores <- centred %*% coef(plain)
C <- centred %*% vcov(plain) %*% t(centred)
project <- function(X) {
  K <- solve(crossprod(X))
  H <- K %*% t(X)
  M <- diag(n) - X %*% H
  tau2 <- max(0, (sum((M %*% scores)^2) - sum(diag(M %*% C %*% M))) / (n - ncol(X)))
  list(b = H %*% scores, these = H %*% C %*% t(H), new = H %*% C %*% t(H) + tau2 * K, df = n - ncol(X))
}
joint <- function(fit, own) {
  wald <- function(V) drop(t(fit$b[own]) %*% solve(V[own, own], fit$b[own]))
  c(wald(fit$these), pf(wald(fit$new) / length(own), length(own), fit$df, lower.tail = FALSE))
}
fit <- project(model.matrix(~ speed * cost, decks))
show("speed:cost", c(fit$b[4], sqrt(fit$these[4, 4]), sqrt(fit$new[4, 4])))
fit <- project(model.matrix(~ cost * element, decks))
show("cost:element=Metal", c(fit$b[6], sqrt(fit$these[6, 6]), sqrt(fit$new[6, 6])))
show("cost:element joint", joint(fit, 6:8))
basis <- ns(decks$cost, 4)
fit <- project(cbind(1, basis))
show("curve(cost) joint", joint(fit, 2:5))
at <- function(x) cbind(1, predict(basis, x))
for (x in min(decks$cost) + diff(range(decks$cost)) * c(0, 0.3, 1)) {
  show("curve(cost) at", c(x, at(x) %*% fit$b, sqrt(at(x) %*% fit$new %*% t(at(x)))))
}
show("curve(cost) at 9", at(9) %*% fit$b)

higher <- sign(decks$speed[a] - decks$speed[b])
fit <- glm(wins ~ 0 + S + higher, family = binomial, control = exact)
show("higher(speed), d00", c(coef(summary(fit))[n, 1:2], coef(summary(fit))[1, 1:2]))
field <- function(p) {
  theta <- drop(centred %*% p[-n])
  chances <- plogis(outer(theta, theta, "-") + p[n] * sign(outer(decks$speed, decks$speed, "-")))
  qlogis((rowSums(chances) - 0.5) / (n - 1))
}
step <- function(j) (field(coef(fit) + 1e-5 * diag(n)[j, ]) - field(coef(fit) - 1e-5 * diag(n)[j, ])) / 2e-5
slopes <- scale(sapply(1:n, step), scale = FALSE)
show("d00 against the field", c(field(coef(fit))[1], sqrt((slopes %*% vcov(fit) %*% t(slopes))[1, 1])))

# Pools are random effects. Each level's edges add up to 0.
element <- as.integer(factor(decks$element))
twos <- combn(4, 2)
meets <- function(u, v) (element[a] == u & element[b] == v) - (element[a] == v & element[b] == u)
across <- diag(4)[twos[1, ], ] - diag(4)[twos[2, ], ]
balance <- diag(6) - tcrossprod(across) / 4
E <- sapply(1:6, function(k) meets(twos[1, k], twos[2, k])) %*% balance
G <- do.call(cbind, lapply(sort(unique(duels$format)), function(own) sides * (duels$format == own)))
pooled <- function(spreads) {
  penalties <- list(E = list(diag(6), sp = spreads[1]), G = list(diag(3 * n), sp = spreads[2]))
  gam(wins ~ 0 + S + higher + E + G, family = binomial, paraPen = penalties, method = "REML",
      control = gam.control(epsilon = 1e-12))
}
show("spreads by REML", pooled(c(-1, -1))$sp^-0.5)
fit <- pooled(c(0.7406988776399613, 0.38820512215775005)^-2)
form <- function(name, w) show(name, c(w %*% coef(fit), sqrt(w %*% fit$Vp %*% w)))
weights <- function(scores = numeric(n), higher = 0, edges = numeric(6), gaps = numeric(3 * n)) {
  c(scores %*% centred, higher, edges %*% balance, gaps)
}
first <- diag(n)[1, ]
form("higher(speed)", weights(higher = 1))
form("d00", weights(scores = first))
form("Fire over Water", weights(edges = diag(6)[2, ]))
form("d00's gap in Blitz", weights(gaps = diag(3 * n)[1, ]))
form("d00 in Blitz", weights(scores = first, gaps = c(first - 1 / n, numeric(2 * n))))
form("d00 against d01", weights(first - diag(n)[2, ], sign(decks$speed[1] - decks$speed[2]), diag(6)[2, ]))
