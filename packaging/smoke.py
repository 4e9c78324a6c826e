"""Run every command of an installed Incerta, in a folder whose name has spaces and accents:

python packaging/smoke.py PATH_OF_INCERTA [FOLDER]
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import xlsxwriter

BENCH_SHEET = """\
Muestra;Peso del filtro (g);Peso del filtro + residuo (g);Volumen de muestra (mL)
Río 1;0,1292;0,1391;100
Río 2;0,1300;0,1350;250
"""
FORM = [
    ("Peso del filtro (g)", 0.12),
    ("Peso del filtro + residuo (g)", 0.13),
    ("Volumen de muestra (mL)", 200),
]


class Program:
    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.folder = path, folder

    def run(self, *words: str, status: int = 0) -> str:
        print("incerta", ascii(" ".join(words)), flush=True)
        environment = os.environ | {"INCERTA_LANGUAGE": "es", "INCERTA_HOME": str(self.folder / "datos")}
        done = subprocess.run(
            [self.path, *words],
            cwd=self.folder,
            env=environment,
            capture_output=True,
            stdin=subprocess.DEVNULL,
            encoding="utf-8",
            timeout=600,
        )
        if done.returncode != status or (status == 0 and done.stderr):
            log = self.folder / "datos" / "incerta.log"
            details = log.read_text(encoding="utf-8") if log.exists() else ""
            sys.exit(f"exit code {done.returncode}\n{done.stdout}\n{done.stderr}\n{details}")
        return done.stdout

    def json(self, *words: str) -> Any:
        return json.loads(self.run(*words, "--json"))

    def value(self, *words: str) -> float:
        return float(self.json(*words)["budgets"][0]["value"])

    def makes_pdf(self, *words: str) -> None:
        self.run(*words)
        content = (self.folder / words[-1]).read_bytes()
        require(content.startswith(b"%PDF") and b"/FontFile" in content, "a PDF with text")


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"Expected {what}.")


def require_near(value: float, expected: float) -> None:
    require(math.isclose(value, expected, rel_tol=1e-4), f"{expected}, not {value}")


def check(program: Program) -> None:
    require(program.run("--version").startswith("Incerta "), "the version")
    require("tss-validation" in program.run("examples"), "the list of examples")
    require("99,0 ± 4,3" in program.run("calc", "example:tss", "-o", "Año ñandú.xlsx"), "the guide's result")
    require_near(program.value("calc", "Año ñandú.xlsx", "--set", "V_sample=50", "--monte-carlo"), 198)
    program.run("calc", "no existe.xlsx", status=2)
    for example in ("alkalinity", "nitrite", "conductivity", "icp", "tss-validation"):
        program.run("calc", f"example:{example}", "-o", f"{example}.xlsx")
    program.makes_pdf("report", "Año ñandú.xlsx", "-o", "Informe añejo.pdf")
    program.makes_pdf("report", "icp.xlsx", "-o", "icp.pdf")
    program.makes_pdf("verify", "-o", "Verificación.pdf")

    (program.folder / "Día 1.csv").write_text(BENCH_SHEET, encoding="cp1252")
    rows = program.json("batch", "Año ñandú.xlsx", "Día 1.csv", "-o", "Día 1.xlsx")["rows"]
    require_near(rows[1]["value"], 20)

    write_form(program.folder / "Formato.xlsx")
    require_near(program.value("import", "example:tss", "Formato.xlsx"), 50)
    program.run("fill", "example:tss", "Formato.xlsx", "-o", "Formato lleno.xlsx")
    require_near(program.value("import", "example:tss-relative", "Formato lleno.xlsx"), 99)


def write_form(path: Path) -> None:
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet("SST")
        for row, cells in enumerate(FORM):
            sheet.write_row(row, 0, cells)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[2] if len(sys.argv) > 2 else scratch).absolute() / "Análisis de agua"
        folder.mkdir(parents=True, exist_ok=True)
        check(Program(Path(sys.argv[1]).absolute(), folder))
    print("Every command works.")


if __name__ == "__main__":
    main()
