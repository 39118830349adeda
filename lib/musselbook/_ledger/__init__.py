"""Reading, judging and gathering claims. ``display`` and ``publish`` only show the results."""

from musselbook._ledger._claims import (
    ANCHOR,
    EVIDENCE,
    FAULTY,
    FIRST_VERSION,
    IMPACTS,
    PAPERS_READ,
    VERDICTS,
    Claim,
    read_claims,
)
from musselbook._ledger._compare import vanishes
from musselbook._ledger._gather import Record, faults, gather, is_prominent, records
from musselbook._ledger._judge import Judge, VerdictChanged, details
