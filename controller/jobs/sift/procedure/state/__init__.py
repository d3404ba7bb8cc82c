"""What the loads of a sift have established. Nothing here makes a ruling.

`evidence` is the way in. It hands each fact to the part that keeps it:

    ledger          What lies where. `numbering` adds which items those are, if they have numbers.
    scale_trust     How the scale has done in its checks. `round_figures` watches its display.
    resume_notes    What an attempt that was cut off left in doubt.
    history         The loads themselves, so that a typed one can be taken back.
"""
