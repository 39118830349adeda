"""A sweep's rules as machine code, for the extra ``fast``. Only ``_engine`` uses this package.

``trace`` records what a rule's NumPy code does, and a ``Kernel`` compiles that recording.
"""

from musselbook.analysis.sweep._machine._kernel import Kernel
from musselbook.analysis.sweep._machine._trace import trace
