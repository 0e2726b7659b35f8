Maximize
 obj:
 - 5 alpha
 - 4.25 b_2
 + 1 gamma
 + 0.1 d4
 + [
 + 12 alpha * b_2
 - 8 alpha * gamma
 + 0.002 b_2 * d4
 - 14 gamma * d4
 ]/2
 + 1.5
Subject To
Binary
 alpha
 b_2
 gamma
 d4
End
