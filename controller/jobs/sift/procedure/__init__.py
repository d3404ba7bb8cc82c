"""The sift: weigh piles, clear those that cannot hold a reject, and split the others until each reject is alone.

One load goes round like this, and `attempt` drives it:

1. `planning` chooses a `PlannedLoad` from the evidence. With the moves still owed it becomes a `SiftTask`, which the
   operator gets inside a `SiftLoad`.
2. The evidence observes the moves and the reading.
3. `judging` says what the reading means, as rulings such as "the pile on the pan is cleared, and goes to GOOD".
4. The evidence takes the rulings in. The next load's moves carry them out.
5. `sequels` asks what follows from them: another class to pool (`aiming`), or the end of a pass or of the sift
   (`closing`). The evidence takes those rulings in too.

All that was asked and ruled makes a `SiftStep`, which the log records as part of a `SiftWeighing`. The evidence changes
only by such steps, and by the logged actions of the operator. So a log of any release can be confirmed and resumed
without `planning`, `judging` and `sequels`, which are free to change.

Read `terms`, `planning` and `judging` first. Each of the three folders can then be read by itself:

    state/    The evidence: what lies where, and how far the scale is trusted.
    odds/     The statistics: what clears a pile, how large the next one is, and the chance of a miss.
    checks/   What a perfect scale and perfect hands would not need.

The *pooled* class is the commonest, and the only one that is weighed in piles. Its place is its *home*. A *sum* weighs
cleared piles together, and an *audit* weighs the rejects together, to see that the readings add up. A *ruling* sends a
pile to a place. A *finding* says what did not fit. A *tally* is the count of a place whose mass is no longer followed.
"""
