"""The statistics of a sift. Nothing here knows of cups or checks.

Each module builds on those before it:

    learning    What good items weigh.
    margins     Between which masses a pile is cleared, and what it could hide.
    sizing      What a pile of each size costs.
    passes      The easiest sizes and passes with which the risk holds.
    risk        What the piles really achieved. It is the way in, and is told of them through `lessons`.

`prediction` follows an average batch through `passes`, for `plan`.
"""
