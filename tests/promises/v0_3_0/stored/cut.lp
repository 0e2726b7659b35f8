Maximize
 obj:
 + 6 x0
 + 5.5 x1
 + 6.5 x2
 - 1 x3
 + [
 - 8 x0 * x1
 - 16 x0 * x2
 - 14 x1 * x2
 + 4 x2 * x3
 ]/2
Subject To
Binary
 x0
 x1
 x2
 x3
End
