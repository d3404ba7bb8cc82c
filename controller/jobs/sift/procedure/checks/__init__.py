"""What a sift does about a faulty scale, a slip, or a batch that is not as it was described.

guards          The precautions, each of which can be switched off by itself.
sums, audit     Weighing cleared piles together, and the rejects together.
reading_check   Refusing a reading that is too coarse.
correcting      Taking a reading back.
resuming        Looking at the bench after a stop.
batch_checks    Remarks on the batch, which change no verdict.
"""
