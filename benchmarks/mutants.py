"""Mutation testing: put one slip at a time into the code, and see whether a test notices.

    python benchmarks/mutants.py COUNT "economics/*.py" TEST_PATH…

It draws COUNT slips, with a seed, from the functions in those files. Each runs in a fork, against
the quickest of the tests that call its function. Figures and constants are left out, and so are
compiled kernels unless NUMBA_DISABLE_JIT=1.
"""

import ast
import gc
import os
import random
import signal
import sys
import time
from collections import defaultdict
from types import CodeType, FunctionType

import pytest

from h2map.files import PACKAGE

#: The tests of one slip may take this long together, as measured without a slip.
BUDGET_S = 12
SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
    ast.Lt: ast.Gt,
    ast.Gt: ast.Lt,
    ast.LtE: ast.Gt,
    ast.GtE: ast.Lt,
}
NAMES = {"min": "max", "max": "min", "minimum": "maximum", "maximum": "minimum", "mean": "sum"}
QUIET = ["-q", "-p", "no:cacheprovider", "--tb=no"]


class Calls:
    """A pytest plugin that notes each test's time, and the functions of ours that it calls."""

    def __init__(self):
        self.tests, self.seconds = defaultdict(set), {}

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        called, start = set(), time.process_time()
        sys.setprofile(lambda frame, *_: called.add(frame.f_code))
        yield
        sys.setprofile(None)
        self.seconds[item.nodeid] = time.process_time() - start
        for code in called:
            self.tests[code.co_filename, code.co_qualname].add(item.nodeid)
        return True

    def quickest(self, path, name):
        chosen, total = [], 0.0
        for test in sorted(self.tests[str(path), name], key=self.seconds.get):
            if total < BUDGET_S:
                chosen.append(test)
                total += self.seconds[test]
        return chosen


def is_compiled(function):
    names = " ".join(map(ast.unparse, function.decorator_list))
    is_kernel = any(name in names for name in ("compiled", "vectorised", "inner", "inlined"))
    return is_kernel and not os.environ.get("NUMBA_DISABLE_JIT")


def functions(tree, prefix=""):
    for node in tree.body:
        if isinstance(node, ast.ClassDef):
            yield from functions(node, f"{node.name}.")
        elif isinstance(node, ast.FunctionDef) and not is_compiled(node):
            yield prefix + node.name, node


def mutate(node):
    """Put a slip into this node if it can have one, and say whether it did."""
    if isinstance(node, ast.BinOp | ast.AugAssign) and type(node.op) in SWAPS:
        node.op = SWAPS[type(node.op)]()
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        node.ops[0] = SWAPS[type(node.ops[0])]()
    elif isinstance(node, ast.Constant) and type(node.value) is float:
        node.value = 2 * node.value or 1.0
    elif isinstance(node, ast.Name) and node.id in ("min", "max"):
        node.id = NAMES[node.id]
    elif isinstance(node, ast.Attribute) and node.attr in NAMES:
        node.attr = NAMES[node.attr]
    else:
        return False
    return True


def nodes_of(tree):
    """Each function's nodes, but not those that only word a message."""
    for name, function in functions(tree):
        texts = [n for n in ast.walk(function) if isinstance(n, ast.Raise | ast.JoinedStr)]
        skipped = {inner for text in texts for inner in ast.walk(text)}
        body = (node for line in function.body for node in ast.walk(line))
        yield from ((name, node) for node in body if node not in skipped)


def code_named(code, name):
    for inner in (const for const in code.co_consts if isinstance(const, CodeType)):
        if found := (inner if inner.co_qualname == name else code_named(inner, name)):
            return found
    return None


def survives(path, name, tree, tests):
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    signal.alarm(10 * BUDGET_S)
    code = code_named(compile(tree, str(path), "exec"), name)
    for each in (each for each in gc.get_objects() if type(each) is FunctionType):
        if (each.__code__.co_filename, each.__code__.co_qualname) == (str(path), name):
            each.__code__ = code
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(1, 2)
    os._exit(pytest.main([*QUIET, "-x", *tests]))


def main(count, pattern, *test_paths):
    calls = Calls()
    if pytest.main([*QUIET, *test_paths], [calls]):
        print("Some tests fail with no slip at all. Correct them first.")
        return
    slips = [
        (path, place)
        for path in sorted(PACKAGE.glob(pattern))
        if "h2map.figures" not in path.read_text(encoding="utf-8")
        for place, (_, node) in enumerate(list(nodes_of(ast.parse(path.read_bytes()))))
        if mutate(node)
    ]
    chosen, left = random.Random(0).sample(slips, min(int(count), len(slips))), 0
    for path, place in sorted(chosen):
        tree = ast.parse(path.read_bytes())
        name, node = list(nodes_of(tree))[place]
        before = ast.unparse(node)
        mutate(node)
        tests = calls.quickest(path, name)
        if not tests or survives(path, name, tree, tests):
            left += 1
            where = f"{path.relative_to(PACKAGE)}:{node.lineno}"
            print(f"{where} ({len(tests)} tests): {before[:70]} -> {ast.unparse(node)[:70]}")
    print(f"{pattern}: {left} of {len(chosen)} slips survive, drawn from {len(slips)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
