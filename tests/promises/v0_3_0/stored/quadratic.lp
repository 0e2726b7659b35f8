Minimize
 obj:
 - 401.5 k
 + 20 on
 + 1 Constant
 + [
 + 2 k ^2
 ]/2
Subject To
 link:
 + 1 k
 + [
 - 2 k * on
 ]
 <= 12
Bounds
 -3 <= k <= 300
 1 <= Constant <= 1
Binary
 on
General
 k
End
