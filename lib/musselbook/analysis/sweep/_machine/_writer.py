"""Write a ``Tape`` as machine code, which serves several members with each instruction."""

from collections import defaultdict
from itertools import count

from musselbook.analysis.sweep._machine._llvm import INSTRUCTIONS, LANES, B, V, inner_loop, module
from musselbook.analysis.sweep._machine._trace import GIVEN, TRUTHS, Tape

# With optnone, LLVM keeps the two halves of a vector together. It also compiles twice as soon.
_PASS = """
define internal void @pass{number}(ptr %block, ptr %given) noinline optnone alignstack(64) {{
start:
  br label %body
body:
  %lane = phi i64 [0, %start], [%lane1, %body]
  %here = getelementptr double, ptr %block, i64 %lane
  {body}
  %lane1 = add i64 %lane, $
  %more = icmp slt i64 %lane1, {lanes}
  br i1 %more, label %body, label %end
end:
  ret void
}}
"""


class Writer:
    """The LLVM text for a tape: passes over the block, with calls to NumPy between them."""

    def __init__(self, tape: Tape) -> None:
        self.operations, self.names = tape.operations, count()
        self.free = count(2)  # rows of the block
        self.row: dict[int, int] = {}  # of each value that outlasts its pass
        self.level = self._levels(tape)
        reads = {self.operations[i][1]: i for i in self.level if self.operations[i][0] == "row"}
        homes = {row: next(self.free) for row in sorted({*reads, *tape.writes})}
        self.row |= {i: homes[row] for row, i in reads.items()}

        last = max(self.level.values())
        # What each pass computes, what it stores, and the calls that follow it.
        computed: list[list[int]] = [[] for _ in range(last + 1)]
        stored: list[list[tuple[int, int]]] = [[] for _ in range(last + 1)]
        called: list[dict[str, list[int]]] = [defaultdict(list) for _ in range(last + 1)]
        uses = [(last, i) for i in (tape.again, *tape.writes.values())]
        for i, level in self.level.items():
            name, *arguments = self.operations[i]
            if name in INSTRUCTIONS:
                computed[level].append(i)
            elif name not in GIVEN:
                called[(level := level - 1)][name].append(i)
            uses += [(level, a) for a in arguments if name not in GIVEN]
        for level, i in uses:
            outlasts = level > self.level[i] and self.operations[i][0] in INSTRUCTIONS
            if outlasts and i not in self.row:
                self.row[i] = next(self.free)
        stored[last] += [(tape.again, 1), *((i, homes[row]) for row, i in tape.writes.items())]

        work, passes = [], []
        for level in range(last + 1):
            work.append(f"call void @pass{level}(ptr %block, ptr %given)")
            work += [self._call(*group, stored[level]) for group in called[level].items()]
            body = self._pass(computed[level], stored[level])
            passes.append(_PASS.format(number=level, body=body, lanes=LANES))
        enter = "\n".join(self._copy(row, homes[row], "%from") for row in reads)
        leave = "\n".join(self._copy(row, homes[row], "%to") for row in tape.writes)
        self.text = module("".join(passes), enter, leave, "\n".join(work))
        self.size = LANES * next(self.free)  # of the block

    def _levels(self, tape: Tape) -> dict[int, int]:
        """Each operation that the results need, with the number of rounds of calls before it."""
        level: dict[int, int] = {}
        for i in tape.needed:
            name, *arguments = self.operations[i]
            level[i] = 0
            if name not in GIVEN:
                level[i] = max(level[a] for a in arguments) + (name not in INSTRUCTIONS)
        return level

    def _call(self, name: str, results: list[int], stored: list[tuple[int, int]]) -> str:
        """One call for many results. The operands lie in consecutive rows, and so do they."""
        starts = []
        for operands in zip(*(self.operations[i][1:] for i in results), strict=True):
            starts.append(next(self.free) + 1)  # NumPy is wary of arrays that touch
            stored += [(i, next(self.free)) for i in operands]
        starts.append(next(self.free) + 1)
        self.row |= {i: next(self.free) for i in results}
        places = ", ".join(f"i64 {row * LANES}" for row in (*starts, 0)[:3])
        loop = f"ptr inttoptr (i64 {inner_loop(name)[0]} to ptr)"
        return f"call void @ufunc({loop}, i64 {len(results) * LANES}, ptr %block, {places})"

    def _pass(self, computed: list[int], stored: list[tuple[int, int]]) -> str:
        lines: list[str] = []
        known: dict[int, str] = {}

        def emit(instruction: str) -> str:
            lines.append(f"%v{(name := next(self.names))} = {instruction}")
            return f"%v{name}"

        def place(row: int) -> str:
            return emit(f"getelementptr double, ptr %here, i64 {row * LANES}")

        def value(i: int) -> str:
            if i in known:
                return known[i]
            name, *arguments = self.operations[i]
            if name == "constant":
                at = emit(f"getelementptr double, ptr %given, i64 {arguments[0]}")
                one = emit(
                    f"insertelement {V} poison, double {emit(f'load double, ptr {at}')}, i32 0"
                )
                known[i] = emit(f"shufflevector {V} {one}, {V} poison, <$ x i32> zeroinitializer")
            else:
                known[i] = emit(f"load {V}, ptr {place(self.row[i])}, align 8")
            if name in TRUTHS:
                known[i] = emit(f"fcmp une {V} {known[i]}, zeroinitializer")
            return known[i]

        def store(number: str, row: int) -> None:
            lines.append(f"store {V} {number}, ptr {place(row)}, align 8")

        for i in computed:
            name, *arguments = self.operations[i]
            known[i] = kept = emit(INSTRUCTIONS[name].format(*map(value, arguments)))
            if i in self.row:
                store(emit(f"uitofp {B} {kept} to {V}") if name in TRUTHS else kept, self.row[i])
        # Everything is read before a row of the table is overwritten.
        for number, row in [(value(i), row) for i, row in stored]:
            store(number, row)
        return "\n".join(lines)

    def _copy(self, row: int, home: int, member: str) -> str:
        v = f"%v{next(self.names)}"
        source, target = (f"{v}t", f"{v}b") if member == "%from" else (f"{v}b", f"{v}t")
        return f"""{v}r = mul i64 %stride, {row}
            {v}t = getelementptr double, ptr {member}, i64 {v}r
            {v}b = getelementptr double, ptr %here, i64 {home * LANES}
            {v} = load double, ptr {source}
            store double {v}, ptr {target}"""
