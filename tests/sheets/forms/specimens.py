"""Model-made forms in many words and layouts, each with all that must be read from it."""

from pathlib import Path
from typing import NamedTuple


class Specimen(NamedTuple):
    method: str
    drawing: str
    #: By field key, in the budget's units. The sheet's own u figures and its header are left out.
    fields: dict


WEIGHINGS = {"m_filter": 0.1187, "m_residue": 0.1312, "V_sample": 250}
TITRES = [10.12, 10.15, 10.1, 10.18, 10.14]
LOW, HIGH = [2.11, 2.08, 2.15, 2.1, 2.13, 2.09], [19.8, 19.95, 20.1, 19.9, 20.02, 19.85]
ALKALINITY = {"V_titre": 8.45, "V_sample": 50, "purity": 0.9995, "V_flask": 500, "V_aliquot": 20}
GROSS = {"m_gross": 25.7712, "m_tare": 25.2411}
LEVELS = {"V_titre.levels.level.1": LOW, "V_titre.levels.level.2": HIGH}
STANDARDS = [0.02, 0.05, 0.1, 0.2, 0.4]
LINE = {"C_line.calibration.concentration": STANDARDS}
ONCE = {"C_line.calibration.signals": [0.019, 0.047, 0.093, 0.188, 0.371]}
TWICE = {"C_line.calibration.signals": [0.019, 0.02, 0.047, 0.046, 0.093, 0.095, 0.188, 0.186, 0.371, 0.374]}
CONTROLS = {"C.levels.level.1": [0.051, 0.049, 0.05, 0.052], "C.levels.level.2": [0.301, 0.297, 0.305, 0.299]}
KCL = [1411, 1415, 1409, 1413, 1416, 1412]
CERTIFICATE = {
    "reading.certificate-table.points": [84, 1413, 12880],
    "reading.certificate-table.expanded": [1, 6, 50],
}
SILICON = {
    "Si.C0.calibration.concentration": [0, 5, 10, 25],
    "Si.C0.calibration.signals": [210, 50400, 99800, 251000],
}
VANADIUM = {
    "V.C0.calibration.concentration": [0, 5, 10, 25],
    "V.C0.calibration.signals": [90, 80100, 161000, 399000],
}

SPECIMENS = {
    "tss, English, mg and L, distractors": Specimen(
        "tss",
        """
        Riverside Water Laboratory
        Total Suspended Solids worksheet |  |  | Form no. | 17

        | Oven temperature | 104 | °C
        | Drying time | 60 | min
        | Filter pore size | 1.5 | µm
        | Weight of filter + dried residue | 131.2 | mg
        | Tare weight of filter | 118.7 | mg
        | Volume filtered | 0.25 | L
        | Std. deviation of replicates | 1.9 | mg/L
        | Number of replicates | 5

        | TSS | =(C7-C8)/C9→50 | mg/L
        | Expanded uncertainty, U | 2.4 | mg/L
        """,
        WEIGHINGS
        | {"TSS.repeatability.s": 1.9, "TSS.repeatability.n": 5, "TSS.sheet.value": 50, "TSS.sheet.U": 2.4},
    ),
    "tss, labels above values": Specimen(
        "tss",
        """
        DETERMINACIÓN DE SST

        Código | Vol. filtrado (mL) | Peso inicial (g) | Peso final (g) | Temperatura (°C) | SST (mg/L) | U (mg/L)
        A-17 | 250 | 0.1187 | 0.1312 | 104 | 50 | 3.1
        """,
        WEIGHINGS | {"TSS.sheet.value": 50, "TSS.sheet.U": 3.1},
    ),
    "tss, merged header with a row of units": Specimen(
        "tss",
        """
        @A1:A3 B1:C1 D1:D2
        Muestra | Masa | | Volumen
        | Filtro limpio | Filtro + sólidos
        | mg | mg | mL
        R-2 | 118.7 | 131.2 | 250
        """,
        WEIGHINGS,
    ),
    "tss, only plausibility tells the weighings apart": Specimen(
        "tss",
        """
        Sólidos suspendidos
        Peso A (g) | '0,1187
        Peso B (g) | '0,1312
        VOLUMEN_MUESTRA_ML | '250
        """,
        WEIGHINGS,
    ),
    "tss, weighed to constant mass, replicate results": Specimen(
        "tss",
        """
        | 1st weighing | 2nd weighing | 3rd weighing
        Clean filter (g) | 0.1189 | 0.1187
        Filter and residue (g) | 0.1321 | 0.1314 | 0.1312

        Sample volume: | | 250 mL

        Repeatability
        Replicate | 1 | 2 | 3 | 4 | Mean
        TSS (mg/L) | 49 | 52 | 50.5 | 48 | 49.875
        """,
        {"m_filter": [0.1189, 0.1187], "m_residue": [0.1321, 0.1314, 0.1312], "V_sample": 250}
        | {"TSS.repeatability-series.readings": [49, 52, 50.5, 48], "TSS.sheet.value": 49.875},
    ),
    "tss, budget table with a certificate, on the second sheet": Specimen(
        "tss",
        """[[Portada]]
        Laboratorio de aguas
        Revisión | 4
        [[Datos]]
        N° | Descripción | Símbolo | Unidad | Valor | Incertidumbre estándar
        1 | Masa de la cápsula con filtro | m1 | g | 0.1187 | 0.00006
        2 | Masa de la cápsula con filtro y residuo | m2 | g | 0.1312 | 0.00006
        3 | Alícuota de muestra | V | mL | 250 | 0.6

        Incertidumbre del certificado de la probeta (mL) | 0.3
        Factor de cobertura | 2.1
        """,
        WEIGHINGS | {"V_sample.certificate.U": 0.3, "V_sample.certificate.k": 2.1},
    ),
    "tss, label and value alternate down one column": Specimen(
        "tss",
        """
        Dry filter mass, g
        0.1187
        Loaded filter mass, g
        0.1312
        Sample volume, mL
        250
        """,
        WEIGHINGS,
    ),
    "alkalinity, English, series in columns": Specimen(
        "alkalinity",
        """
        TOTAL ALKALINITY (SM 2320 B)

        Sample volume (mL) | 50 | | Run | Acid standardization titre (mL) | | Day | QC 20 mg/L (mL) | QC 200 mg/L (mL)
        Titrant used for sample (mL) | 8.45 | | 1 | 10.12 | | 1 | 2.11 | 19.8
        End-point pH | 4.5 | | 2 | 10.15 | | 2 | 2.08 | 19.95
        Empty weighing boat (g) | 25.2411 | | 3 | 10.1 | | 3 | 2.15 | 20.1
        Boat + sodium carbonate (g) | 25.7712 | | 4 | 10.18 | | 4 | 2.1 | 19.9
        Na2CO3 purity (%) | 99.95 | | 5 | 10.14 | | 5 | 2.13 | 20.02
        Volumetric flask (L) | 0.5 | | Mean | 10.138 | | 6 | 2.09 | 19.85
        Carbonate aliquot (mL) | 20 | | SD | 0.03
        Pipette tolerance (mL) | 0.03

        Alkalinity as CaCO3 (mg/L) | 333.5
        Expanded uncertainty (mg/L) | 4.2
        """,
        ALKALINITY
        | GROSS
        | LEVELS
        | {
            "V_acid": TITRES,
            "V_aliquot.tolerance.half_width": 0.03,
            "A.sheet.value": 333.5,
            "A.sheet.U": 4.2,
        },
    ),
    "alkalinity, sections give the meaning, net mass": Specimen(
        "alkalinity",
        """
        Alcalinidad total

        1. Estandarización del titulante
        Masa de carbonato de sodio (mg) | 530.1
        Pureza | 99.95
        Volumen del balón aforado (mL) | 500
        Alícuota (mL) | 20
        Volumen gastado 1 (mL) | 10.12
        Volumen gastado 2 (mL) | 10.15
        Volumen gastado 3 (mL) | 10.1
        Volumen gastado 4 (mL) | 10.18
        Volumen gastado 5 (mL) | 10.14

        2. Análisis de la muestra
        Volumen (mL) | 50
        Volumen gastado (mL) | 8.45

        3. Controles
        Nivel (mg/L) | 20 | 200
        Réplica 1 | 2.11 | 19.8
        Réplica 2 | 2.08 | 19.95
        Réplica 3 | 2.15 | 20.1
        Réplica 4 | 2.1 | 19.9
        Réplica 5 | 2.13 | 20.02
        Réplica 6 | 2.09 | 19.85
        """,
        ALKALINITY | LEVELS | {"m_gross.net": 0.5301, "V_acid": TITRES},
    ),
    "alkalinity, blocks of numbers under their titles": Specimen(
        "alkalinity",
        """
        Peso tara (g) | Peso bruto (g) | Pureza | Aforo (mL) | Alícuota de carbonato (mL)
        25.2411 | 25.7712 | 99.95% | 500 | 20

        Vol. de muestra (mL) | Gasto de HCl (mL)
        50 | 8.45

        Valoración del ácido (mL) | 10.12 | 10.15 | 10.1 | 10.18 | 10.14

        Patrón 20 mg/L
        2.11 | 2.08 | 2.15
        2.1 | 2.13 | 2.09

        Patrón 200 mg/L
        19.8 | 19.95 | 20.1
        19.9 | 20.02 | 19.85
        """,
        ALKALINITY | GROSS | LEVELS | {"V_acid": TITRES},
    ),
    "nitrite, English, table across, µg/L": Specimen(
        "nitrite",
        """
        Nitrite by colorimetry | | Wavelength (nm) | 543

        Calibration
        Standard (µg/L) | 20 | 50 | 100 | 200 | 400
        Abs. reading 1 | 0.019 | 0.047 | 0.093 | 0.188 | 0.371
        Abs. reading 2 | 0.02 | 0.046 | 0.095 | 0.186 | 0.374
        Average abs. | 0.0195 | 0.0465 | 0.094 | 0.187 | 0.3725

        Blank absorbance | 0.001
        Sample absorbance | 0.121 | 0.123 | 0.122
        Dilution factor | 5
        Photometer resolution | 0.001
        Photometric accuracy | 0.003

        Check standard 50 µg/L | 51 | 49 | 50 | 52
        Check standard 300 µg/L | 301 | 297 | 305 | 299

        Result (µg/L) | 654
        U (k=2), µg/L | 31
        """,
        LINE
        | TWICE
        | CONTROLS
        | {"absorbance": [0.121, 0.123, 0.122], "dilution": 5, "C.sheet.value": 0.654, "C.sheet.U": 0.031}
        | {"absorbance.width.width": 0.001, "absorbance.tolerance.half_width": 0.003},
    ),
    "nitrite, merged header over numbered replicates, the sample in the table": Specimen(
        "nitrite",
        """
        @A1:A2 B1:B2 C1:D1 E1:E2
        Patrón | Conc. (mg/L) | Absorbancia | | Conc. calculada (mg/L)
        | | 1 | 2
        P1 | 0.02 | 0.019 | 0.02 | 0.021
        P2 | 0.05 | 0.047 | 0.046 | 0.05
        P3 | 0.1 | 0.093 | 0.095 | 0.101
        P4 | 0.2 | 0.188 | 0.186 | 0.2
        P5 | 0.4 | 0.371 | 0.374 | 0.399
        Muestra | | 0.121 | 0.123
        """,
        LINE | TWICE | {"absorbance": [0.121, 0.123]},
    ),
    "nitrite, signal first, products, controls with their summary": Specimen(
        "nitrite",
        """[[Curva]]
        Absorbancia (y) | Concentración (x), mg NO2-/L | x·y | x²
        0.019 | 0.02 | 0.00038 | 0.0004
        0.047 | 0.05 | 0.00235 | 0.0025
        0.093 | 0.1 | 0.0093 | 0.01
        0.188 | 0.2 | 0.0376 | 0.04
        0.371 | 0.4 | 0.1484 | 0.16

        Lectura de la muestra | 0.122
        FD | 2
        [[Precisión]]
        Fecha | Nivel bajo (mg/L) | Nivel alto (mg/L)
        02/03/2025 | 0.051 | 0.301
        03/03/2025 | 0.049 | 0.297
        04/03/2025 | 0.05 | 0.305
        05/03/2025 | 0.052 | 0.299
        Promedio | 0.0505 | 0.3005
        Desviación estándar | 0.0013 | 0.0034
        """,
        LINE | ONCE | CONTROLS | {"absorbance": 0.122, "dilution": 2},
    ),
    "conductivity, English, mS/cm": Specimen(
        "conductivity",
        """
        Electrical conductivity

        Sample reading (mS/cm) | 0.652
        Temperature (°C) | 25
        Cell constant | 0.475
        Meter accuracy (µS/cm) | 0.5

        Repeatability (KCl) | | | Meter calibration certificate
        No. | EC (mS/cm) | | Reference value (mS/cm) | Error (mS/cm) | U (mS/cm) | k
        1 | 1.411 | | 0.084 | 0.001 | 0.001 | 2
        2 | 1.415 | | 1.413 | 0.002 | 0.006 | 2
        3 | 1.409 | | 12.88 | 0.01 | 0.05 | 2
        4 | 1.413
        5 | 1.416
        6 | 1.412

        Combined standard uncertainty | 0.004 | mS/cm
        Expanded uncertainty | 0.008 | mS/cm
        """,
        CERTIFICATE
        | {"reading": 652, "reading.tolerance.half_width": 0.5, "reading.repeatability-series.readings": KCL}
        | {"reading.certificate-table.k": [2, 2, 2], "kappa.sheet.u": 4, "kappa.sheet.U": 8},
    ),
    "conductivity, certificate across, strips down": Specimen(
        "conductivity",
        """
        Punto de calibración (µS/cm) | 84 | 1413 | 12880
        Incertidumbre expandida (µS/cm) | 1 | 6 | 50

        N° | Lectura (uS/cm) | N° | Lectura (uS/cm)
        1 | 1411 | 4 | 1413
        2 | 1415 | 5 | 1416
        3 | 1409 | 6 | 1412

        CE de la muestra | 652 | µS/cm
        """,
        CERTIFICATE | {"reading": 652, "reading.repeatability-series.readings": KCL},
    ),
    "icp, English, another element, other units": Specimen(
        "icp",
        """
        Silicon in residual fuel (IP 501)

        Test portion (mg) | Final volume (L) | Dilution
        25120 | 0.05 | 2

        | Blank | Std 1 | Std 2 | Std 3
        Concentration, µg/L | 0 | 5000 | 10000 | 25000
        Intensity, cps | 210 | 50400 | 99800 | 251000
        Standard uncertainty, µg/L | 0 | 20 | 30 | 80

        Sample intensity | 73400
        Si content (mg/kg) | 29.1
        """,
        SILICON
        | {"Si.C0.calibration.u": [0, 0.02, 0.03, 0.08], "Si.signal": 73400, "Si.X.sheet.value": 29.1}
        | {"m_sample": 25.12, "V_flask": 50, "dilution": 2},
    ),
    "icp, a column for each element": Specimen(
        "icp",
        """
        Solución | Concentración (mg/L) | Intensidad Si | Intensidad V
        Blanco | 0 | 210 | 90
        Patrón 1 | 5 | 50400 | 80100
        Patrón 2 | 10 | 99800 | 161000
        Patrón 3 | 25 | 251000 | 399000
        Muestra | | 73400 | 120500

        Peso de la muestra | 25.12 | g
        Matraz aforado | 50 | mL
        """,
        SILICON | VANADIUM | {"Si.signal": 73400, "V.signal": 120500, "m_sample": 25.12, "V_flask": 50},
    ),
    "icp, a sheet for each element": Specimen(
        "icp",
        """[[Silicio]]
        Conc. patrón (ppm) | Cuentas
        0 | 210
        5 | 50400
        10 | 99800
        25 | 251000

        Señal de la muestra | 73400
        Masa (g) | 25.12
        [[V]]
        Conc. patrón (ppm) | Cuentas
        0 | 90
        5 | 80100
        10 | 161000
        25 | 399000

        Señal de la muestra | 120500
        Masa (g) | 25.12
        """,
        SILICON | VANADIUM | {"Si.signal": 73400, "V.signal": 120500, "m_sample": 25.12},
    ),
    "tss, a form with a header block, steps and an equals sign": Specimen(
        "tss",
        """
        @A1:F1
        LABORATORIO AMBIENTAL DEL SUR - CÁLCULO DE INCERTIDUMBRE
        Método: | SM 2540 D | | Fecha de análisis: | 14/05/2025
        Analista: | J. Pérez | | N° de muestra: | 1045

        1 | Peso del crisol + filtro | A | = | 0.1187 | g
        2 | Peso del crisol + filtro + residuo a 105 °C | B | = | 0.1312 | g
        3 | Peso del crisol + filtro + residuo a 550 °C | C | = | 0.1215 | g
        4 | Peso del residuo | B-A | = | =E6-E5→0.0125 | g
        5 | Volumen de muestra filtrada | V | = | 250 | mL
        6 | Volumen de agua de lavado | | = | 30 | mL

        Límite de cuantificación | 5 | mg/L
        Sólidos suspendidos totales | 50 | mg/L
        Incertidumbre expandida relativa | 6.2%
        """,
        WEIGHINGS | {"TSS.sheet.value": 50},
    ),
    "tss, the dried weight first, bare units": Specimen(
        "tss",
        """
        SITE | S1
        ML | 250
        Dried wt | 0.1312
        Filter wt | 0.1187
        TSS mg/L | 50
        """,
        WEIGHINGS | {"TSS.sheet.value": 50},
    ),
    "tss, two pairs to a row, s and n": Specimen(
        "tss",
        """
        Suspended solids
        Filter mass before (g) | 0.1187 | Filter mass after (g) | 0.1312
        Aliquot (mL) | 250 | Balance ID | 4
        s (mg/L) | 1.9 | n | 5
        Result | 50 | U | 2.4
        """,
        WEIGHINGS
        | {"TSS.repeatability.s": 1.9, "TSS.repeatability.n": 5, "TSS.sheet.value": 50, "TSS.sheet.U": 2.4},
    ),
    "tss, a blank beside the sample": Specimen(
        "tss",
        """
        Parámetro | Unidad | Blanco | Muestra
        Masa inicial del filtro | g | 0.1201 | 0.1187
        Masa final del filtro | g | 0.1202 | 0.1312
        Volumen filtrado | L | 1 | 0.25
        """,
        WEIGHINGS,
    ),
    "tss, symbols for labels": Specimen(
        "tss",
        """
        m_filter [mg] | m_residue [mg] | V_sample [mL] | Repeatability SD [mg/L] | Replicates
        118.7 | 131.2 | 250 | 1.9 | 5
        """,
        WEIGHINGS | {"TSS.repeatability.s": 1.9, "TSS.repeatability.n": 5},
    ),
    "tss, a table of sources": Specimen(
        "tss",
        """
        Filtro seco | 0.1187 | g
        Filtro con sólidos | 0.1312 | g
        Muestra | 250 | mL

        Magnitud | Fuente | Valor | Unidad | Distribución | u
        Volumen | Deriva | 0.02 | mL | Rectangular | 0.0058
        Volumen | Variación de temperatura | 4 | °C | Rectangular | 0.12
        """,
        WEIGHINGS | {"V_sample.width.width": 0.02, "V_sample.temperature.delta_T": 4},
    ),
    "alkalinity, an English budget table": Specimen(
        "alkalinity",
        """[[Budget]]
        Uncertainty budget: alkalinity

        Input quantity | Symbol | Estimate | Unit | Std. uncertainty | Sensitivity coefficient | Contribution
        Volume of acid used for the sample | Va | 8.45 | mL | 0.002 | 39 | 0.08
        Mass of container + Na2CO3 | m2 | 25.7712 | g | 0.0001 | 629 | 0.06
        Mass of empty container | m1 | 25.2411 | g | 0.0001 | -629 | 0.06
        Purity of sodium carbonate | P | 0.9995 | | 0.0003 | 333 | 0.1
        Volume of Na2CO3 solution prepared | Vf | 500 | mL | 0.2 | 0.67 | 0.13
        Volume of Na2CO3 solution titrated | Vp | 20 | mL | 0.02 | 16.7 | 0.33
        Volume of sample | Vs | 50 | mL | 0.05 | 6.7 | 0.33
        Molar mass of Na2CO3 | M | 105.988 | g/mol | 0.002 | 3 | 0.006
        Acid normality | N | 0.0394 | eq/L

        Standardisation of the sulfuric acid
        Titration | Volume (mL)
        1 | 10.12
        2 | 10.15
        3 | 10.1
        4 | 10.18
        5 | 10.14
        Average | 10.138
        [[Controls]]
        Titre of control standards, mL
        Run | 20 mg/L | 200 mg/L
        1 | 2.11 | 19.8
        2 | 2.08 | 19.95
        3 | 2.15 | 20.1
        4 | 2.1 | 19.9
        5 | 2.13 | 20.02
        6 | 2.09 | 19.85
        """,
        ALKALINITY | GROSS | LEVELS | {"V_acid": TITRES},
    ),
    "alkalinity, replicates across under their headers": Specimen(
        "alkalinity",
        """
        mL de muestra | 50
        mL de H2SO4 0,02 N gastados | 8.45
        Vidrio de reloj (g) | 25.2411
        Vidrio de reloj con Na2CO3 (g) | 25.7712
        Riqueza del patrón primario | '99,95 %
        Fiola (mL) | 500
        Volumen de Na2CO3 tomado (mL) | 20

        Serie | R1 | R2 | R3 | R4 | R5 | R6 | Media | s
        Normalización del ácido (mL) | 10.12 | 10.15 | 10.1 | 10.18 | 10.14 | | 10.138 | 0.03
        Control bajo (mL) | 2.11 | 2.08 | 2.15 | 2.1 | 2.13 | 2.09 | 2.11 | 0.026
        Control alto (mL) | 19.8 | 19.95 | 20.1 | 19.9 | 20.02 | 19.85 | 19.94 | 0.11
        """,
        ALKALINITY | GROSS | LEVELS | {"V_acid": TITRES},
    ),
    "nitrite, short headers and a row for each reading": Specimen(
        "nitrite",
        """
        Curva de calibración de nitritos
        mg/L | A
        0.02 | 0.019
        0.02 | 0.02
        0.05 | 0.047
        0.05 | 0.046
        0.1 | 0.093
        0.1 | 0.095

        Muestra | Abs 1 | Abs 2 | Abs 3 | Dilución
        R-14 | 0.121 | 0.123 | 0.122 | 1
        """,
        {
            "C_line.calibration.concentration": [0.02, 0.02, 0.05, 0.05, 0.1, 0.1],
            "C_line.calibration.signals": [0.019, 0.02, 0.047, 0.046, 0.093, 0.095],
            "absorbance": [0.121, 0.123, 0.122],
            "dilution": 1,
        },
    ),
    "nitrite, replicates named R1 and R2, controls in strips": Specimen(
        "nitrite",
        """
        Standard | Stock taken (mL) | NO2 (mg/L) | R1 | R2 | Mean | SD
        1 | 0.4 | 0.02 | 0.019 | 0.02 | 0.0195 | 0.0007
        2 | 1 | 0.05 | 0.047 | 0.046 | 0.0465 | 0.0007
        3 | 2 | 0.1 | 0.093 | 0.095 | 0.094 | 0.0014
        4 | 4 | 0.2 | 0.188 | 0.186 | 0.187 | 0.0014
        5 | 8 | 0.4 | 0.371 | 0.374 | 0.3725 | 0.002
        Slope | 0.93
        R² | 0.9999

        Absorbance of unknown | Instrument resolution | Instrument tolerance | Path length (cm)
        0.122 | 0.001 | 0.003 | 1

        QC low, 0.05 mg/L
        Day | 1 | 2 | 3 | 4
        Found | 0.051 | 0.049 | 0.05 | 0.052

        QC high, 0.3 mg/L
        Day | 1 | 2 | 3 | 4
        Found | 0.301 | 0.297 | 0.305 | 0.299
        """,
        LINE
        | TWICE
        | CONTROLS
        | {
            "absorbance": 0.122,
            "absorbance.width.width": 0.001,
            "absorbance.tolerance.half_width": 0.003,
            "C_line.sheet.slope": 0.93,
        },
    ),
    "conductivity, labels above, a block of readings": Specimen(
        "conductivity",
        """
        Sample | Conductivity (µS/cm) | Temp. (°C) | Adjustment tolerance (± µS/cm)
        W-3 | 652 | 24.8 | 0.5

        Replicate readings of the 0.01 M KCl solution (µS/cm)
        1411 | 1415 | 1409
        1413 | 1416 | 1412

        Calibration certificate
        Nominal (µS/cm) | Indicated (µS/cm) | Expanded uncertainty (µS/cm) | Coverage factor
        84 | 84.2 | 1 | 2
        1413 | 1411 | 6 | 2
        12880 | 12860 | 50 | 2

        Result | 652 | µS/cm
        U (95 %) | 8.1 | µS/cm
        """,
        CERTIFICATE
        | {
            "reading": 652,
            "reading.tolerance.half_width": 0.5,
            "reading.repeatability-series.readings": KCL,
            "reading.certificate-table.k": [2, 2, 2],
            "kappa.sheet.value": 652,
            "kappa.sheet.U": 8.1,
        },
    ),
    "conductivity, a list of numbered readings": Specimen(
        "conductivity",
        """
        Lectura de la muestra (mS/m) | 65.2

        Medición 1 | 1411 | µS/cm
        Medición 2 | 1415 | µS/cm
        Medición 3 | 1409 | µS/cm
        Medición 4 | 1413 | µS/cm
        Medición 5 | 1416 | µS/cm
        Medición 6 | 1412 | µS/cm

        Patrón (µS/cm) | U (µS/cm), k=2
        84 | 1
        1413 | 6
        12880 | 50
        """,
        CERTIFICATE | {"reading": 652, "reading.repeatability-series.readings": KCL},
    ),
    "icp, elements across and the sample first": Specimen(
        "icp",
        """
        Fuel oil metals
        Sample weight (g) | 25.12
        Made up to (mL) | 50
        DF | 1

        | Si | V
        Sample signal | 73400 | 120500
        Result (mg/kg) | 14.5 | 15

        Standard (mg/L) | Si 251.611 | V 292.402
        0 | 210 | 90
        5 | 50400 | 80100
        10 | 99800 | 161000
        25 | 251000 | 399000
        """,
        SILICON
        | VANADIUM
        | {
            "Si.signal": 73400,
            "V.signal": 120500,
            "m_sample": 25.12,
            "V_flask": 50,
            "dilution": 1,
            "Si.X.sheet.value": 14.5,
            "V.X.sheet.value": 15,
        },
    ),
    "icp, tables side by side, unknown in the last row": Specimen(
        "icp",
        """
        Silicon | | | | Vanadium
        Level, ppm | Counts | u, ppm | | Level, ppm | Counts
        0 | 210 | 0 | | 0 | 90
        5 | 50400 | 0.02 | | 5 | 80100
        10 | 99800 | 0.03 | | 10 | 161000
        25 | 251000 | 0.08 | | 25 | 399000
        Sample FO-3 | 73400 | | | Unknown | 120500

        Mass of fuel, g | 25.12
        Flask, mL | 50
        """,
        SILICON
        | VANADIUM
        | {
            "Si.C0.calibration.u": [0, 0.02, 0.03, 0.08],
            "Si.signal": 73400,
            "V.signal": 120500,
            "m_sample": 25.12,
            "V_flask": 50,
        },
    ),
    "icp, the instrument's concentration": Specimen(
        "icp",
        """
        Elemento: | Al
        Concentración en la solución (mg/L) | 5.3
        Masa de muestra (g) | 25.12
        Volumen final (mL) | 50
        Concentración en la muestra (mg/kg) | 10.5
        """,
        {"Al.C0": 5.3, "m_sample": 25.12, "V_flask": 50, "Al.X.sheet.value": 10.5},
    ),
    "tss, labels after their values": Specimen(
        "tss",
        """
        Unidad | Valor | Magnitud
        g | 0.1187 | Masa del filtro seco
        g | 0.1312 | Masa del filtro con residuo
        mL | 250 | Volumen de muestra
        """,
        WEIGHINGS,
    ),
    "tss, numbers inside the text": Specimen(
        "tss",
        """
        Volumen filtrado: 0,25 L
        Peso inicial (g) | 0.1187
        Peso final (g) | 0.1312
        Resultado | (50,0 ± 4,2) mg/L
        """,
        WEIGHINGS | {"TSS.sheet.value": 50, "TSS.sheet.U": 4.2},
    ),
    "alkalinity, ± in a cell of its own": Specimen(
        "alkalinity",
        """
        Volumen de muestra | 50 | ± | 0.05 | mL
        Titulante gastado | 8.45 | mL
        Alcalinidad total | 333.5 | ± | 4.2 | mg CaCO3/L
        """,
        {"V_sample": 50, "V_sample.tolerance.half_width": 0.05, "V_titre": 8.45}
        | {"A.sheet.value": 333.5, "A.sheet.U": 4.2},
    ),
    "icp, tables that touch, and a value with no gap before it": Specimen(
        "icp",
        """
        Si, mg/L | Señal Si | V, mg/L | Señal V
        0 | 210 | 0 | 90
        5 | 50400 | 5 | 80100
        10 | 99800 | 10 | 161000
        25 | 251000 | 25 | 399000
        Masa de muestra (g) | 25.12
        """,
        SILICON | VANADIUM | {"m_sample": 25.12},
    ),
    "icp, across, with the sample in the last column": Specimen(
        "icp",
        """
        SILICIO
        Patrón (mg/L) | Blanco | 5 | 10 | 25 | Muestra
        Intensidad | 210 | 50400 | 99800 | 251000 | 73400
        """,
        SILICON | {"Si.signal": 73400},
    ),
    "alkalinity, a row of the budget without a value": Specimen(
        "alkalinity",
        """
        Magnitud | Símbolo | Valor | Unidad | u
        Volumen de muestra | Vm | 50 | mL | 0.05
        Repetibilidad | R | | mL | 0.01

        Estandarización del ácido
        Volumen, mL | 10.12 | 10.15 | 10.1 | 10.18 | 10.14
        """,
        {"V_sample": 50, "V_acid": TITRES},
    ),
    "nitrite, empty columns inside the table": Specimen(
        "nitrite",
        """
        Concentración (mg/L) | | Absorbancia
        0.02 | | 0.019
        0.05 | | 0.047
        0.1 | | 0.093
        0.2 | | 0.188
        0.4 | | 0.371

        Absorbancia de la muestra | | 0.122
        """,
        LINE | ONCE | {"absorbance": 0.122},
    ),
}


def _other_labs():
    for block in Path(__file__).with_name("other_labs.txt").read_text("utf-8").split("\n== ")[1:]:
        heading, _, body = block.partition("\n")
        drawing, *answers = body.split("\n? ")
        name, method = heading.split()
        fields = {key: [*map(float, numbers)] for key, *numbers in map(str.split, answers)}
        yield name, Specimen(method, drawing, {key: n if len(n) > 1 else n[0] for key, n in fields.items()})


SPECIMENS |= _other_labs()
