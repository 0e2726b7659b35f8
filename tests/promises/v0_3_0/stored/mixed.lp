\ This model has continuous variables.
Maximize
 obj:
 + 2 k
 + 1.5 y
 - 1 s
 + 3 u
 + 1 v
 + 0 on
 + [
 - 2 y ^2
 ]/2
Subject To
 room:
 + 1 k
 + 1 y
 <= 3.5
 need:
 + 1 s
 + 1 u
 >= 1
 when:
 0 k + [
 + 1 v * on
 ]
 <= 0.25
Bounds
 0 <= k <= 9
 -1 <= y <= 4
 2 <= s <= 5
 0 <= u <= 0.5
 0 <= v <= 4
Binary
 on
General
 k
Semi-Continuous
 s
SOS
 either: S1::
  u:1
  v:2
End
