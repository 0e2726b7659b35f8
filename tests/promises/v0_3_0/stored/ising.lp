Minimize
 obj:
 + 3 x0
 - 3 x1
 - 4 x2
 - 3 x3
 - 1 Constant
 + [
 - 8 x0 * x1
 + 20 x1 * x3
 + 8 x2 * x3
 ]/2
Subject To
Bounds
 1 <= Constant <= 1
Binary
 x0
 x1
 x2
 x3
End
