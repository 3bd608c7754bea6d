"""The estimators. Public functions check their input; the rest work on a batch of tails."""
