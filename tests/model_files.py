"""One model with rows and integers, in the manner of each program that writes such files."""

ROWS = "cap: a + b + c <= 4\n low: b - c >= 1\n high: b - c <= 3\n a + 2 d = 3\n"
COLUMNS = """\
COLUMNS
 M1 'MARKER' 'INTORG'
 a gain 3 cap 1
 a sum 1
 b gain 2 cap 1
 b apart 1
 c gain -1 cap 1
 c apart -1
 d sum 2
 M2 'MARKER' 'INTEND'
RHS
 R gain -5 cap 4
 R apart {} sum 3
RANGES
 W apart {}
BOUNDS
 UP B b 5
 LO B c -2
 UP B c 3
 LI B d 0
"""
MODELS = {
    "gurobi.lp": """\\ Model m
Maximize
  3 a[0,1] + 2 b - c + 5 Constant + [ 4 a[0,1] * b - 2 c ^2 ] / 2
Subject To
 cap[x_y]: a[0,1] + b + c <= 4
 rng: b - c + Rgrng = 3
 R2: a[0,1] + 2 d = 3
Bounds
 b <= 5
 -2 <= c <= 3
 Rgrng <= 2
 Constant = 1
Binaries
 a[0,1]
Generals
 b c d
End
""",
    "docplex.lp": """Maximize
 obj: 3 a + 2 b - c + [ 4 a*b - 2 c^2 ]/2 + 5
Subject To
 cap: a + b + c <= 4
 rng: b - c- Rgrng = 3
 c3: a + 2 d = 3
Bounds
 0 <= a <= 1
       b <= 5
 -2 <= c <= 3
 -2 <= Rgrng <= 0
Binaries
 a
Generals
 b c d
End
""",
    "pyomo.lp": "\\* model *\\\n\nmax \no:\n+3 a(0)\n+2 b\n-1 c\n+5 ONE\n"
    "+ [\n+4 a(0) * b\n-2 c ^ 2\n] / 2\n\ns.t.\n\nc_u_cap_:\n+1 a(0)\n+1 b\n+1 c\n<= 4\n\n"
    "r_l_:\n+1 b\n-1 c\n>= 1\n\nr_u_:\n+1 b\n-1 c\n<= 3\n\nc_e_:\n+1 a(0)\n+2 d\n= 3\n\n"
    "c_e_ONE:\n+1 ONE\n= 1\n\nbounds\n   0 <= b <= 5\n   -2 <= c <= 3\n   0 <= d <= +inf\n"
    "binary\n  a(0)\ngeneral\n  b\n  c\n  d\nend\n",
    "keywords.lp": "Maximize\n max: 3 bin + 2 end - st - [ 2 st^2 - 4 bin * end ]/2 + 5\n"
    "Subject To\n gen: bin + end + st <= 4\n 1 <= end - st <= 3\n bin + 2 x$y#1@f + 1 = 4\n"
    "Bounds\n 5 >= end\n st free\n st >= -2\n st <= 3\nBinary\n bin\n"
    "General\n end\n st x$y#1@f\nEnd\n",
    "one_line.lp": "max 3a + 2b - c + [4a*b - 2c^2]/2 + 5 st "
    + ROWS.replace("\n", "")
    + " bounds b <= 5 -2 <= c <= 3 bin a gen b c d end",
    "gurobi.mps": "NAME m\nOBJSENSE MAX\nROWS\n N gain\n L cap\n L apart\n E sum\n"
    + COLUMNS.format(3, 2)
    + "QUADOBJ\n a b 2\n c c -2\nENDATA\n",
    "cplex.mps": "* note\nNAME\nOBJSENSE\n  MAX\nROWS\n N gain\n L cap\n G apart\n E sum\n"
    + COLUMNS.format(1, 2)
    + " BV B a\nQMATRIX\n a b 2\n b a 2\n c c -2\nENDATA\n",
    "pulp.mps": "*SENSE:Maximize\nNAME m\nROWS\n N gain\n N spare\n L cap\n E apart\n E sum\n"
    + COLUMNS.format(3, -2)
    + "QSECTION gain\n a b 2\n c c -2\nENDATA\n",
    "model.qplib": "m\nQGL\nmaximize\n4\n3\n2\n2 1 4\n3 3 -2\n0\n3\n1 3\n2 2\n3 -1\n5\n"
    "7\n1 1 1\n1 2 1\n1 3 1\n2 2 1\n2 3 -1\n3 1 1\n3 4 2\n1e400 # infinity\n"
    "-1e400\n2\n2 1\n3 3\n3\n1\n1 4\n0\n1\n3 -2\n1e400\n2\n2 5\n3 3\n1\n1\n1 2\n"
    "0\n0\n0\n0\n0\n0\n0\n1\n1 cap\n",
}

# (a or not b), (b or c or not a), (not c). With weights, the first is hard and the others 3 and 5.
CLAUSES = {
    "a.cnf": "c notes\np cnf 3 3\n1 -2 0\n2 3\n-1 0 -3 0\n%\n0\n",
    "old.wcnf": "p wcnf 3 3 9\n9 1 -2 0\n3 2 3 -1 0\nc note\n5 -3 0\n",
    "new.wcnf": "c notes\nh 1 -2 0\n3 2 3 -1 0\n5 -3 0\n",
}

# Minimise -x - y, where x + 3 x y + 2 y^2 <= 12 and both are from 0 to 4.
_QUADRATIC_MPS = (
    "NAME\nROWS\n N cost\n L r\nCOLUMNS\n x cost -1 r 1\n y cost -1\nRHS\n B r 12\n"
    "BOUNDS\n UI B x 4\n UI B y 4\n{}\nENDATA\n"
)
QUADRATIC_ROWS = {
    "q.lp": "min\n - x - y\nst\n r: x + [ 3 x * y + 2 y ^2 ] <= 12\n"
    "bounds\n x <= 4\n y <= 4\ngen\n x y\nend\n",
    "q.mps": _QUADRATIC_MPS.format("QCMATRIX r\n x y 1.5\n y x 1.5\n y y 2"),
    "section.mps": _QUADRATIC_MPS.format("QSECTION r\n y x 3\n y y 4"),
    "q.qplib": "name\nLIQ\nminimize\n2\n1\n-1\n0\n0\n2\n1 2 1 6\n1 2 2 4\n1\n1 1 1\n1e20\n"
    "-1e20\n0\n12\n0\n0\n0\n4\n0\n",
}
