# A hoist visits its top and bottom levels, and stands still while it is blocked.
ENV: blocked;
SYS: level [0,2];

ENVINIT: ;
ENVGOAL: []<>!blocked;

SYSINIT: level = 0;
SYSTRANS: [](level = 0 -> level' <= 1)
        & [](level = 2 -> level' >= 1)
        & [](blocked' -> (level = 0 <-> level' = 0) & (level = 2 <-> level' = 2));
SYSGOAL: []<>level = 0 & []<>level = 2;
