\ VariableName int_ int
Maximize
 obj:
 + 9 int_
 + 7.25 b
 + 4 c
 + 1.5 Constant
 + [
 + 1 int_ * b
 + 2 b * c
 - 2 int_ ^2
 ]/2
Subject To
 + 5 int_
 + 4 b
 + 2 c
 <= 31
 + 1 b
 - 1 c
 - Rg1 = 0
 + 1 int_
 + 1 b
 + 1 c
 >= -1e+30
Bounds
 0 <= int_ <= 10
 -2 <= b <= 5
 1 <= Constant <= 1
 0 <= Rg1 <= 2.5
Binary
 c
General
 int_
 b
End
