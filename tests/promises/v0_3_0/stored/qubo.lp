Maximize
 obj:
 - 5 alpha
 - 4.25 b_2
 + 1 gamma
 + 0.1 d4
 + 1.5 Constant
 + [
 + 12 alpha * b_2
 - 8 alpha * gamma
 + 0.002 b_2 * d4
 - 14 gamma * d4
 ]/2
Subject To
Bounds
 1 <= Constant <= 1
Binary
 alpha
 b_2
 gamma
 d4
End
