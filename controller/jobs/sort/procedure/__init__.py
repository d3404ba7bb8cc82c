"""The logic of a sort. It touches no port, clock or file.

A sample passes through these in turn:
- `pan_reader` makes levels of the samples, with `estimate` and what `scale_traits` has learned.
- `steps` cuts the levels into steps. `scrutiny` says when one can be acted on, with what `hand_traits` has learned.
- `sorter` hands each to the part that the state names: `putting_on`, `taking_away`, `emptying` or `recovery`. They
  share the `bench`. `account` holds the rules by which an item may stay on the pan, and is the place to start reading.
  `sum_check` holds each panful against the empty pan.
- `clerk` judges and numbers the items, and writes the turn.
- `attempt` gives the turn to the loop, which logs it before anything is told. `evidence` is the sum of the turns.

A scale that gives single readings needs only `one_by_one` and the last two steps.
"""
