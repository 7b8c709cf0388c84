"""What the pictures share in every medium.

`chart` has the whole layout. Its `layers` sort the jobs' `bars` by colour, and add each lane's
`calendars`. A chart by order also has `runs`, and may follow one of the `routes`. The time axis has
`dates` and `folds`. `palette`, `wording` and `summary` give the colours and the texts.
"""
