import ast
import subprocess
import sys
from pathlib import Path

import pytest

import sympy_qpf

PACKAGE = Path(sympy_qpf.__file__).parent
LAYERS = ["kernel", "algebra", "functions", "identities", "output"]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down_the_layers(layer):
    forbidden = {*LAYERS[LAYERS.index(layer) + 1 :], "cli", "sympy_qpf", ""}
    forbidden |= {"sympy"} if layer == "kernel" else set()
    imported = set()
    for path in (PACKAGE / layer).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level != 1:
                imported.add((node.module or "").split(".")[0])
    assert imported and not imported & forbidden


def test_importing_patches_nothing_and_loads_no_extra():
    script = """
import sys, sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.pretty.pretty import PrettyPrinter
classes = [sympy.Basic, sympy.Expr, sympy.Mod, sympy.floor, sympy.Sum, sympy.Piecewise,
           sympy.StrPrinter, LatexPrinter, PrettyPrinter]
before = [dict(vars(c)) for c in classes]
import sympy_qpf
assert before == [dict(vars(c)) for c in classes]
assert not {"matplotlib", "tqdm"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
