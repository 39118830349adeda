"""One piece of machine code that follows any ``Tape``, so that a new tape needs no compiling."""

from functools import cache
from itertools import count
from typing import Any

import numpy as np

from musselbook._compiler._llvm import INSTRUCTIONS, LANES, B, V, assemble, inner_loop, module
from musselbook._compiler._trace import GIVEN, TRUTHS, Tape

_CODES = {name: code for code, name in enumerate(["end", "call", "copy", *INSTRUCTIONS])}
_PITCH = LANES + 8  # NumPy is wary of arrays that touch

# An order is five numbers: its code, and the places in the block of its result and three operands.
# A call has the places of NumPy's three arrays instead, with the loop's address for the result.
_FOLLOW = """
define internal void @follow(ptr %block, ptr %first) noinline {{
start:
  br label %fetch
fetch:
  %order = phi ptr [%first, %start], [%next, %done]
  %numbers = load [5 x i64], ptr %order
  %next = getelementptr [5 x i64], ptr %order, i64 1
  {places}
  switch i64 %n0, label %end [{cases}]
call:
  %loop = inttoptr i64 %n1 to ptr
  call void @ufunc(ptr %loop, i64 {lanes}, ptr %block, i64 %n2, i64 %n3, i64 %n4)
  br label %done
{operations}
done:
  br label %fetch
end:
  ret void
}}
"""
# The list holds pairs of a row of the table and its place in the block. It ends with a row of -1.
_MOVE = """
define internal void @{name}(ptr %member, i64 %stride, ptr %here, ptr %given) {{
start:
  %heading = getelementptr i64, ptr %given, i64 {heading}
  %first = load i64, ptr %heading
  br label %test
test:
  %i = phi i64 [%first, %start], [%k, %move]
  %at = getelementptr i64, ptr %given, i64 %i
  %pair = load [2 x i64], ptr %at
  %row = extractvalue [2 x i64] %pair, 0
  %over = icmp slt i64 %row, 0
  br i1 %over, label %end, label %move
move:
  %down = mul i64 %row, %stride
  %table = getelementptr double, ptr %member, i64 %down
  %home = extractvalue [2 x i64] %pair, 1
  %lane = getelementptr double, ptr %here, i64 %home
  %value = load double, ptr %{source}
  store double %value, ptr %{target}
  %k = add i64 %i, 2
  br label %test
end:
  ret void
}}
"""


def _operation(name: str) -> str:
    """In the block, a truth is the number 0 or 1."""
    lines, operands = [f"{name}:"], []
    template = INSTRUCTIONS.get(name, "{}")
    for i in range(template.count("{}")):
        lines.append(f"%{name}{i} = load {V}, ptr %p{i + 2}, align 8")
        if is_truth := name in ("and", "or", "not") or (name, i) == ("where", 0):
            lines.append(f"%{name}{i}t = fcmp une {V} %{name}{i}, zeroinitializer")
        operands.append(f"%{name}{i}{'t' * is_truth}")
    result = operands[0]
    if name != "copy":
        lines.append(f"{(result := f'%{name}.r')} = {template.format(*operands)}")
    if name in TRUTHS:
        lines.append(f"{(result := f'%{name}.n')} = uitofp {B} %{name}.r to {V}")
    return "\n".join([*lines, f"store {V} {result}, ptr %p1, align 8", "br label %done"])


@cache
def interpreter() -> Any:
    """A function like a compiled tape's, which is given a ``Program``'s orders."""
    places = [f"%n{i} = extractvalue [5 x i64] %numbers, {i}" for i in range(5)]
    places += [f"%p{i} = getelementptr double, ptr %block, i64 %n{i}" for i in range(1, 5)]
    functions = _FOLLOW.format(
        lanes=LANES,
        places="\n".join(places),
        cases=" ".join(f"i64 {code}, label %{name}" for name, code in _CODES.items()),
        operations="\n".join(map(_operation, ["copy", *INSTRUCTIONS])),
    )
    functions += _MOVE.format(name="enter", heading=0, source="table", target="lane")
    functions += _MOVE.format(name="leave", heading=1, source="lane", target="table")
    text = module(
        functions,
        enter="call void @enter(ptr %from, i64 %stride, ptr %here, ptr %given)",
        leave="call void @leave(ptr %to, i64 %stride, ptr %here, ptr %given)",
        work="%orders = getelementptr i64, ptr %given, i64 2\n"
        "call void @follow(ptr %block, ptr %orders)",
    )
    return assemble(text.replace("$", str(LANES)))


class Program:
    """A tape as ``orders`` for the interpreter. Its block has ``size`` numbers.

    The tape's constants belong at the places ``constants``, a row for each.
    """

    def __init__(self, tape: Tape) -> None:
        operations, fresh = tape.operations, count(2 * LANES + 8, _PITCH)
        constants = [next(fresh) for _ in tape.constants]
        reads = {operations[i][1]: i for i in tape.needed if operations[i][0] == "row"}
        homes = {row: next(fresh) for row in {*reads, *tape.writes}}
        given: dict[str, Any] = {"row": homes, "constant": constants}
        computed = [i for i in tape.needed if operations[i][0] not in GIVEN]
        place = {i: given[operations[i][0]][operations[i][1]] for i in {*tape.needed} - {*computed}}
        results = {LANES: tape.again} | {homes[row]: i for row, i in tape.writes.items()}

        # A place is used again once its value is needed no more, so the block stays in the cache.
        last_use = {a: i for i in computed for a in operations[i][1:]}
        for i in (*place, *results.values()):
            last_use.pop(i, None)
        orders: list[int] = []
        spare: list[int] = []
        for i in computed:
            name, *arguments = operations[i]
            place[i] = out = spare.pop() if spare else next(fresh)
            operands = [place[a] for a in arguments]
            if name in _CODES:
                orders += [_CODES[name], out, *operands, 0, 0][:5]
            else:
                orders += [_CODES["call"], inner_loop(name)[0], *operands, out, 0][:5]
            spare += {place[a] for a in arguments if last_use.get(a) == i}
        # Everything is read before a row of the table is overwritten.
        for i in {*results.values()} & {*reads.values()}:
            orders += [_CODES["copy"], copy := next(fresh), place[i], 0, 0]
            place[i] = copy
        for home, i in results.items():
            orders += [_CODES["copy"], home, place[i], 0, 0]
        orders += [_CODES["end"], 0, 0, 0, 0]

        enter, leave = (
            [*(number for row in rows for number in (row, homes[row])), -1, 0]
            for rows in (reads, tape.writes)
        )
        headings = [2 + len(orders), 2 + len(orders) + len(enter)]
        self.orders = np.array([*headings, *orders, *enter, *leave], dtype=np.int64)
        self.constants = np.array(constants, dtype=np.intp)[:, None] + np.arange(LANES)
        self.size = next(fresh)
