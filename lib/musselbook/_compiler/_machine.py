"""Turn a ``Tape`` into machine code, which serves several members with each instruction.

Members are copied into the lanes of a small block, and one that is done gives its lane to the next.
Nothing is reordered or fused, and exp, log and the like are left to NumPy's own inner loops.
"""

import ctypes
from collections import defaultdict
from functools import cache, lru_cache
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from musselbook._compiler._trace import TRUTHS, Tape

LANES = 32  # members in a block
# In the text, $ stands for the members in a vector, which depends on the processor.
_V, _B = "<$ x double>", "<$ x i1>"
_INTRINSICS = {
    "absolute": ("fabs", 1),
    "sqrt": ("sqrt", 1),
    "floor": ("floor", 1),
    "fma": ("fma", 3),
}
_INSTRUCTIONS = {
    "add": f"fadd {_V} {{}}, {{}}",
    "subtract": f"fsub {_V} {{}}, {{}}",
    "multiply": f"fmul {_V} {{}}, {{}}",
    "divide": f"fdiv {_V} {{}}, {{}}",
    "negative": f"fneg {_V} {{}}",
    "less": f"fcmp olt {_V} {{}}, {{}}",
    "less_equal": f"fcmp ole {_V} {{}}, {{}}",
    "equal": f"fcmp oeq {_V} {{}}, {{}}",
    "not_equal": f"fcmp une {_V} {{}}, {{}}",
    "and": f"and {_B} {{}}, {{}}",
    "or": f"or {_B} {{}}, {{}}",
    "not": f"xor {_B} {{}}, splat (i1 true)",
    "where": f"select {_B} {{}}, {_V} {{}}, {_V} {{}}",
} | {
    name: f"call {_V} @llvm.{call}.v$f64({', '.join([f'{_V} {{}}'] * n)})"
    for name, (call, n) in _INTRINSICS.items()
}
_GIVEN = ("row", "constant")

# The block's first row holds each lane's member, or -1; its second, whether that one goes again.
_RUN = """
define void @run(ptr %table, i64 %stride, ptr %chosen, i64 %size, ptr %block, ptr %constants) {{
start:
  br label %visit
visit:
  %lane = phi i64 [0, %start], [0, %work], [%lane1, %visited]
  %next = phi i64 [0, %start], [%next1, %work], [%next1, %visited]
  %busy = phi i1 [false, %start], [false, %work], [%busy1, %visited]
  %here = getelementptr double, ptr %block, i64 %lane
  %old = load i64, ptr %here
  %empty = icmp slt i64 %old, 0
  br i1 %empty, label %free, label %taken
taken:
  %flag = getelementptr double, ptr %here, i64 {lanes}
  %again = load double, ptr %flag
  %stays = fcmp une double %again, 0.0
  br i1 %stays, label %visited, label %leave
leave:
  %to = getelementptr double, ptr %table, i64 %old
  {leave}
  store i64 -1, ptr %here
  br label %free
free:
  %waits = icmp slt i64 %next, %size
  br i1 %waits, label %enter, label %visited
enter:
  %entry = getelementptr i64, ptr %chosen, i64 %next
  %new = load i64, ptr %entry
  store i64 %new, ptr %here
  %from = getelementptr double, ptr %table, i64 %new
  {enter}
  %after = add i64 %next, 1
  br label %visited
visited:
  %next1 = phi i64 [%next, %taken], [%next, %free], [%after, %enter]
  %busy1 = phi i1 [true, %taken], [%busy, %free], [true, %enter]
  %lane1 = add i64 %lane, 1
  %more = icmp slt i64 %lane1, {lanes}
  br i1 %more, label %visit, label %ready
ready:
  br i1 %busy1, label %work, label %end
work:
  {work}
  br label %visit
end:
  ret void
}}
"""
# With optnone, LLVM keeps the two halves of a vector together. It also compiles twice as soon.
_PASS = """
define internal void @pass{number}(ptr %block, ptr %constants) noinline optnone alignstack(64) {{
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
_UFUNC = """
@strides = internal constant [3 x i64] [i64 8, i64 8, i64 8]
define internal void @ufunc(ptr %call, i64 %size, ptr %block, i64 %a, i64 %b, i64 %c) noinline {
  %sizes = alloca i64
  store i64 %size, ptr %sizes
  %data = alloca [3 x ptr]
  %a1 = getelementptr double, ptr %block, i64 %a
  %b1 = getelementptr double, ptr %block, i64 %b
  %c1 = getelementptr double, ptr %block, i64 %c
  %one = insertvalue [3 x ptr] poison, ptr %a1, 0
  %two = insertvalue [3 x ptr] %one, ptr %b1, 1
  %all = insertvalue [3 x ptr] %two, ptr %c1, 2
  store [3 x ptr] %all, ptr %data
  %parts = load [3 x ptr], ptr %call
  %loop = extractvalue [3 x ptr] %parts, 0
  %context = extractvalue [3 x ptr] %parts, 1
  %extra = extractvalue [3 x ptr] %parts, 2
  call i32 %loop(ptr %context, ptr %data, ptr %sizes, ptr @strides, ptr %extra)
  ret void
}
"""


@cache
def _inner_loop(name: str) -> tuple[int, Any]:
    """Where NumPy describes a ufunc's loop over floats, and the object that keeps that alive."""
    ufunc, api = getattr(np, name), ctypes.pythonapi
    opener = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    try:
        _, capsule = ufunc._resolve_dtypes_and_context((np.dtype(float),) * ufunc.nargs)
        ufunc._get_strided_loop(capsule)
        address = opener(("PyCapsule_GetPointer", api))(capsule, b"numpy_1.24_ufunc_call_info")
    except (AttributeError, ValueError) as error:  # NumPy renames the capsule if it changes it
        raise NotImplementedError(f"NumPy {np.__version__} does not lend its loops") from error
    return address, capsule


class _Writer:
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
            if name in _INSTRUCTIONS:
                computed[level].append(i)
            elif name not in _GIVEN:
                called[(level := level - 1)][name].append(i)
            uses += [(level, a) for a in arguments if name not in _GIVEN]
        for level, i in uses:
            outlasts = level > self.level[i] and self.operations[i][0] in _INSTRUCTIONS
            if outlasts and i not in self.row:
                self.row[i] = next(self.free)
        stored[last] += [(tape.again, 1), *((i, homes[row]) for row, i in tape.writes.items())]

        work, passes = [], []
        for level in range(last + 1):
            work.append(f"call void @pass{level}(ptr %block, ptr %constants)")
            work += [self._call(*group, stored[level]) for group in called[level].items()]
            body = self._pass(computed[level], stored[level])
            passes.append(_PASS.format(number=level, body=body, lanes=LANES))
        enter = "\n".join(self._copy(row, homes[row], "%from") for row in reads)
        leave = "\n".join(self._copy(row, homes[row], "%to") for row in tape.writes)
        declared = (
            f"declare {_V} @llvm.{call}.v$f64({', '.join([_V] * n)})\n"
            for call, n in _INTRINSICS.values()
        )
        run = _RUN.format(lanes=LANES, enter=enter, leave=leave, work="\n".join(work))
        self.text, self.rows = "".join([*declared, _UFUNC, *passes, run]), next(self.free)

    def _levels(self, tape: Tape) -> dict[int, int]:
        """Each operation that the results need, with the number of rounds of calls before it."""
        needed, level = {tape.again, *tape.writes.values()}, {}
        for i in reversed(range(len(self.operations))):
            if i in needed and self.operations[i][0] not in _GIVEN:
                needed.update(self.operations[i][1:])
        for i in sorted(needed):
            name, *arguments = self.operations[i]
            level[i] = 0
            if name not in _GIVEN:
                level[i] = max(level[a] for a in arguments) + (name not in _INSTRUCTIONS)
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
        loop = f"ptr inttoptr (i64 {_inner_loop(name)[0]} to ptr)"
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
                at = emit(f"getelementptr double, ptr %constants, i64 {arguments[0]}")
                one = emit(
                    f"insertelement {_V} poison, double {emit(f'load double, ptr {at}')}, i32 0"
                )
                known[i] = emit(f"shufflevector {_V} {one}, {_V} poison, <$ x i32> zeroinitializer")
            else:
                known[i] = emit(f"load {_V}, ptr {place(self.row[i])}, align 8")
            if name in TRUTHS:
                known[i] = emit(f"fcmp une {_V} {known[i]}, zeroinitializer")
            return known[i]

        def store(number: str, row: int) -> None:
            lines.append(f"store {_V} {number}, ptr {place(row)}, align 8")

        for i in computed:
            name, *arguments = self.operations[i]
            known[i] = kept = emit(_INSTRUCTIONS[name].format(*map(value, arguments)))
            if i in self.row:
                store(emit(f"uitofp {_B} {kept} to {_V}") if name in TRUTHS else kept, self.row[i])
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


@lru_cache(maxsize=256)
def _code(text: str, hasty: bool) -> list[Any]:
    """A home for the machine code of this text, which is empty until it is compiled."""
    return []


class Kernel:
    """A tape, ready to compile. Tapes that differ only in their constants share the result.

    ``hasty`` code takes half as long to compile, and a little longer to run.
    """

    def __init__(self, tape: Tape, hasty: bool = False) -> None:
        writer = _Writer(tape)
        self._size, self._text, self._rows = len(writer.level), writer.text, writer.rows
        self._constants = np.array(tape.constants)
        self._hasty = hasty and self._size < 5000  # it may need more stack
        self._code = _code(self._text, self._hasty)

    @property
    def is_compiled(self) -> bool:
        return bool(self._code)

    @property
    def price(self) -> float:
        """Roughly the seconds that compiling takes. Long passes cost more than their share."""
        return 0.03 + (5e-5 if self._hasty else 1e-4) * self._size * (1 + self._size / 5000)

    def compile(self) -> None:
        import llvmlite.binding as llvm  # optional, and slow to load

        if llvm.llvm_version_info < (20,):
            raise ImportError("llvmlite is older than 0.45")
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        features = llvm.get_host_cpu_features()
        # A vector fills two registers, so that there is other work while one waits for a division.
        width = 16 if features.get("avx512f") else 8 if features.get("avx") else 4
        machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
            llvm.get_host_cpu_name(), features.flatten(), opt=int(not self._hasty), jit=True
        )
        module = llvm.parse_assembly(self._text.replace("$", str(width)))
        engine = llvm.create_mcjit_compiler(module, machine)
        engine.finalize_object()
        pointer, size = ctypes.c_void_p, ctypes.c_int64
        signature = ctypes.CFUNCTYPE(None, pointer, size, pointer, size, pointer, pointer)
        self._code += [signature(engine.get_function_address("run")), engine]

    def __call__(self, table: NDArray[np.float64], chosen: NDArray[np.intp]) -> None:
        """Update the chosen columns of a contiguous table, in place."""
        chosen = np.ascontiguousarray(chosen, dtype=np.int64)
        space = np.ones((self._rows + 1) * LANES)
        block = space[-space.ctypes.data % 64 // 8 :]  # on a line of the processor's cache
        block[:LANES].view(np.int64)[:] = -1
        members = table.ctypes.data, table.shape[1], chosen.ctypes.data, len(chosen)
        self._code[0](*members, block.ctypes.data, self._constants.ctypes.data)
