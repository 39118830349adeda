"""The parts of the machine code that are the same for every tape, and how it is assembled.

Members are copied into the lanes of a small block, and one that is done gives its lane to the next.
Nothing is reordered or fused, and exp, log and the like are left to NumPy's own inner loops.
"""

import ctypes
from functools import cache
from typing import Any

import numpy as np

LANES = 32  # members in a block
# In the text, $ stands for the members in a vector, which depends on the processor.
V, B = "<$ x double>", "<$ x i1>"
_INTRINSICS = {"absolute": "fabs", "sqrt": "sqrt", "floor": "floor"}
INSTRUCTIONS = {
    "add": f"fadd {V} {{}}, {{}}",
    "subtract": f"fsub {V} {{}}, {{}}",
    "multiply": f"fmul {V} {{}}, {{}}",
    "divide": f"fdiv {V} {{}}, {{}}",
    "negative": f"fneg {V} {{}}",
    "less": f"fcmp olt {V} {{}}, {{}}",
    "less_equal": f"fcmp ole {V} {{}}, {{}}",
    "equal": f"fcmp oeq {V} {{}}, {{}}",
    "not_equal": f"fcmp une {V} {{}}, {{}}",
    "and": f"and {B} {{}}, {{}}",
    "or": f"or {B} {{}}, {{}}",
    "not": f"xor {B} {{}}, splat (i1 true)",
    "where": f"select {B} {{}}, {V} {{}}, {V} {{}}",
} | {name: f"call {V} @llvm.{call}.v$f64({V} {{}})" for name, call in _INTRINSICS.items()}

# The block's first row holds each lane's member, or -1; its second, whether that one goes again.
_RUN = """
define void @run(ptr %table, i64 %stride, ptr %chosen, i64 %size, ptr %block, ptr %given) {{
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
def inner_loop(name: str) -> tuple[int, Any]:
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


def module(functions: str, enter: str, leave: str, work: str) -> str:
    """The whole text, given how a member enters its lane, leaves it, and is worked on."""
    declared = (f"declare {V} @llvm.{call}.v$f64({V})\n" for call in _INTRINSICS.values())
    run = _RUN.format(lanes=LANES, enter=enter, leave=leave, work=work)
    return "".join([*declared, _UFUNC, functions, run])


def assemble(text: str) -> Any:
    """A module's function ``run``."""
    import llvmlite.binding as llvm  # optional, and slow to load

    if llvm.llvm_version_info < (20,):
        raise ImportError("llvmlite is older than 0.45")
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    features = llvm.get_host_cpu_features()
    # A vector fills two registers, so that there is other work while one waits for a division.
    width = 16 if features.get("avx512f") else 8 if features.get("avx") else 4
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        llvm.get_host_cpu_name(), features.flatten(), opt=1, jit=True
    )
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(text.replace("$", str(width))), machine)
    engine.finalize_object()
    pointer, size = ctypes.c_void_p, ctypes.c_int64
    signature = ctypes.CFUNCTYPE(None, pointer, size, pointer, size, pointer, pointer)
    run: Any = signature(engine.get_function_address("run"))
    run.engine = engine  # it owns the code
    return run
