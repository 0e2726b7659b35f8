* This model has continuous variables.
NAME quboswarm
OBJSENSE
    MAX
ROWS
 N  obj
 L  room
 G  need
 L  when
COLUMNS
    MARKER 'MARKER' 'INTORG'
    k obj 2
    k room 1
    MARKER 'MARKER' 'INTEND'
    y obj 1.5
    y room 1
    s obj -1
    s need 1
    u obj 3
    u need 1
    v obj 1
    MARKER 'MARKER' 'INTORG'
    on obj 0
    MARKER 'MARKER' 'INTEND'
RHS
    RHS room 3.5
    RHS need 1
    RHS when 0.25
BOUNDS
 LO BOUND k 0
 UP BOUND k 9
 LO BOUND y -1
 UP BOUND y 4
 LO BOUND s 2
 SC BOUND s 5
 LO BOUND u 0
 UP BOUND u 0.5
 LO BOUND v 0
 UP BOUND v 4
 LO BOUND on 0
 UP BOUND on 1
SOS
 S1 either
    u 1
    v 2
QUADOBJ
    y y -2
QCMATRIX when
    v on 0.5
    on v 0.5
ENDATA
