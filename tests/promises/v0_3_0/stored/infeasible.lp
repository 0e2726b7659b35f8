Minimize
 obj:
 + 1 x0
 + 1 x1
Subject To
 + 1 x0
 + 1 x1
 - Rg0 = 0
Bounds
 3 <= Rg0 <= 4
Binary
 x0
 x1
End
